package spatlatent.model.survey.likelihood;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.InverseWishart;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.ItemParameters;

/**
 * One component's latent values, reduced to their sufficient statistics. An orthogonal matrix turns
 * its rows into one for each column and many that are zero, and leaves the traits standard normal.
 * Drawing all that a regression needs of the traits then costs nothing per row.
 */
public final class LatentRows {
  private final ItemParameters items;
  private final int component;
  private final int factors;
  private final int dims;

  /** Rows with the same scatter as those given. The first column is the intercept's. */
  private final double[][] reduced;

  private final int zeroRows;

  /** Each row is 1, and then its latent values. A few rows are kept as they are. */
  public LatentRows(List<double[]> rows, ItemParameters items, int component) {
    this.items = items;
    this.component = component;
    factors = items.coefficients[component][0].length - 1;
    dims = items.variances.length;
    reduced =
        rows.size() > 1 + dims + factors
            ? rootOfScatter(rows, 1 + dims)
            : rows.stream().map(double[]::clone).toArray(double[][]::new);
    zeroRows = rows.size() - reduced.length;
  }

  private static double[][] rootOfScatter(List<double[]> rows, int size) {
    double[][] scatter = new double[size][size];
    for (double[] row : rows) {
      for (int i = 0; i < size; i++) {
        Vectors.addScaled(row[i], row, scatter[i], size);
      }
    }
    // Numeric items can be collinear, which would stop a Cholesky factorisation.
    return Dense.mapEigenvalues(new DMatrixRMaj(scatter), value -> Math.sqrt(Math.max(0, value)))
        .get2DData();
  }

  /**
   * The normal distribution of a row's traits.
   *
   * @param slopes of their mean, by factor, on 1 and the latent values
   */
  public record TraitPosterior(DMatrixRMaj slopes, Covariance covariance) {
    /** Sets the traits, which follow the row's own first element. */
    public void draw(double[] row, double[] traits, Rng rng) {
      double[] drawn = covariance.draw(rng);
      Vectors.addScaled(1, Dense.times(slopes, row), drawn, drawn.length);
      traits[0] = row[0];
      System.arraycopy(drawn, 0, traits, 1, drawn.length);
    }
  }

  /** Returns it at the live parameters. */
  public TraitPosterior traitPosterior() {
    DMatrixRMaj precision = CommonOps_DDRM.identity(factors);
    var linear = new DMatrixRMaj(factors, 1 + dims);
    for (int dim = 0; dim < dims; dim++) {
      double[] own = items.coefficients[component][dim];
      for (int f = 0; f < factors; f++) {
        double weighted = own[f + 1] / items.variances[dim];
        linear.set(f, dim + 1, weighted);
        linear.add(f, 0, -weighted * own[0]);
        for (int g = 0; g < factors; g++) {
          precision.add(f, g, weighted * own[g + 1]);
        }
      }
    }
    var covariance = new Covariance(Dense.inverse(precision));
    return new TraitPosterior(Dense.times(covariance.matrix(), linear), covariance);
  }

  /** Draws the traits, and sets the component's regressions from them. */
  public void drawTraits(ItemRegressions regressions, Rng rng) {
    TraitPosterior posterior = traitPosterior();
    var gram = new DMatrixRMaj(1 + factors, 1 + factors);
    if (zeroRows > 0) {
      // Their traits have a Wishart scatter.
      var inverse = new InverseWishart(zeroRows, posterior.covariance.precision(), false);
      CommonOps_DDRM.insert(inverse.draw(rng).precision(), gram, 1, 1);
    }
    double[] traits = new double[1 + factors];
    double[][] products = new double[dims][traits.length];
    double[] squares = new double[dims];
    for (double[] row : reduced) {
      posterior.draw(row, traits, rng);
      Dense.addOuter(traits, gram);
      for (int dim = 0; dim < dims; dim++) {
        Vectors.addScaled(row[dim + 1], traits, products[dim], traits.length);
        squares[dim] += row[dim + 1] * row[dim + 1];
      }
    }
    for (int dim = 0; dim < dims; dim++) {
      regressions.set(component, dim, gram, products[dim], squares[dim]);
    }
  }

  /** Multiplies one coordinate's latent values. */
  public void rescale(int dim, double multiple) {
    for (double[] row : reduced) {
      row[dim + 1] *= multiple;
    }
  }
}
