package spatlatent.model.factor.likelihood;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.FieldSolver;
import spatlatent.field.Precision;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.threads.Work;

/**
 * The likelihood of one factor's loadings and spatial parameter and of the error variances, given
 * the other factors. Its index, its index coefficients and the indicators' coefficients are
 * integrated out with one sparse Cholesky factor, and can then be drawn from the same factor. Steps
 * that condition on the index are slow, because it is strongly correlated with all of these. On
 * collapsing, see Liu (1994), "The collapsed Gibbs sampler in Bayesian computations with
 * applications to a gene regulation problem", Journal of the American Statistical Association 89.
 *
 * <p>The field sees the data, and the column of each of the {@link LinearUnknowns}, only through a
 * projection: the sum over the indicators weighted by loading / variance.
 */
public final class CollapsedLikelihood {

  private final FactorData data;
  private final FactorState state;
  private final FieldSolver solver;
  private final int areas;
  private final int terms;
  private final int fixedUnknowns;
  private final int unknowns;

  /** Each indicator less the other factors, and its products with itself and the covariates. */
  private final double[][] residuals;

  private final double[] squares;
  private final double[][] crossProducts;

  /** The covariates, and their products with one another, within each set of observed areas. */
  private final double[][] maskedRegressors;

  private final double[][] regressorProducts;

  /** The distinct projections, whitened: the masked covariates, the index covariates, the data. */
  private final double[][] projections;

  private final double[] dataPrecision;
  private final double[] weights;
  private final LinearUnknowns linear;

  public CollapsedLikelihood(FactorPrior prior, FactorData data, FactorState state) {

    this.data = data;
    this.state = state;
    solver = prior.newSolver();
    areas = data.areas();
    terms = prior.terms();
    fixedUnknowns = prior.indicators() * terms;
    unknowns = fixedUnknowns + prior.indexTerms();
    residuals = new double[prior.indicators()][];
    squares = new double[prior.indicators()];
    crossProducts = new double[prior.indicators()][terms];
    maskedRegressors = new double[data.masks().size() * terms][areas];
    regressorProducts = new double[maskedRegressors.length][terms];
    for (int i = 0; i < maskedRegressors.length; i++) {
      Vectors.multiply(
          data.masks().get(i / terms), data.regressors()[i % terms], maskedRegressors[i], areas);
      Vectors.addDots(maskedRegressors[i], data.regressors(), terms, regressorProducts[i], areas);
    }
    projections = new double[maskedRegressors.length + prior.indexTerms() + 1][solver.size()];
    dataPrecision = new double[areas];
    weights = new double[prior.indicators()];
    linear = new LinearUnknowns(prior, data, state);
  }

  /**
   * Chooses the factor to evaluate, and subtracts the others at their current values from the data.
   */
  public void select(Factor chosen) {
    for (int j = 0; j < residuals.length; j++) {
      residuals[j] = state.withoutOthers(j, chosen);
      Vectors.multiply(residuals[j], data.mask(j), residuals[j], areas);
      squares[j] = Vectors.dot(residuals[j], residuals[j], areas);
      Arrays.fill(crossProducts[j], 0);
      Vectors.addDots(residuals[j], data.regressors(), terms, crossProducts[j], areas);
    }
  }

  /** Returns the log likelihood, up to a constant. */
  public double evaluate(double[] loadings, double[] variances, Precision precision) {
    Work.add(areas * (loadings.length + 0.2 * projections.length * projections.length));
    project(loadings, variances);
    DMatrixRMaj gram = errorProducts(variances);
    solver.factor(precision, dataPrecision);
    Arrays.stream(projections).forEach(column -> solver.forward(column, column));
    double[][] explained = new double[projections.length][projections.length];
    for (int i = 0; i < projections.length; i++) {
      Vectors.addDots(projections[i], projections, i + 1, explained[i], solver.size());
    }
    for (int a = 0; a <= unknowns; a++) {
      for (int b = a; b <= unknowns; b++) {
        double product = explained[Math.max(source(a), source(b))][Math.min(source(a), source(b))];
        gram.add(a, b, -multiplier(a) * multiplier(b) * product);
      }
    }
    double sum = precision.logDeterminant() - solver.logDeterminant();
    for (int j = 0; j < variances.length; j++) {
      sum -= data.count(j) * Math.log(variances[j]);
    }
    return 0.5 * sum + linear.integrate(gram);
  }

  /** Draws all that the last evaluation integrated out. */
  public void draw(Factor factor, Rng rng) {
    Work.add(8.0 * areas);
    double[] drawn = linear.draw(factor, rng);
    double[] values = rng.normals(solver.size());
    double[] amounts = new double[projections.length];
    amounts[source(unknowns)] = 1;
    for (int a = 0; a < unknowns; a++) {
      amounts[source(a)] -= multiplier(a) * drawn[a];
    }
    for (int i = 0; i < projections.length; i++) {
      Vectors.addScaled(amounts[i], projections[i], values, values.length);
    }
    solver.backward(values, values);
    state.setFieldValues(factor, values);
  }

  private void project(double[] loadings, double[] variances) {
    double[] ofData = projections[source(unknowns)];
    Arrays.fill(ofData, 0);
    Arrays.fill(dataPrecision, 0);
    for (int j = 0; j < weights.length; j++) {
      weights[j] = loadings[j] / variances[j];
      Vectors.addScaled(weights[j], residuals[j], ofData, areas);
      Vectors.addScaled(weights[j] * loadings[j], data.mask(j), dataPrecision, areas);
    }
    for (int i = 0; i < maskedRegressors.length; i++) {
      System.arraycopy(maskedRegressors[i], 0, projections[i], 0, areas);
    }
    for (int a = fixedUnknowns; a < unknowns; a++) {
      Vectors.multiply(dataPrecision, indexColumn(a), projections[source(a)], areas);
    }
  }

  /** Returns the upper triangle of the columns' and the data's products under the errors alone. */
  private DMatrixRMaj errorProducts(double[] variances) {
    DMatrixRMaj gram = new DMatrixRMaj(unknowns + 1, unknowns + 1);
    for (int a = 0; a < fixedUnknowns; a++) {
      int j = a / terms;
      for (int b = a; b < (j + 1) * terms; b++) {
        gram.set(a, b, regressorProducts[source(a)][b % terms] / variances[j]);
      }
      gram.set(a, unknowns, crossProducts[j][a % terms] / variances[j]);
    }
    for (int b = fixedUnknowns; b < unknowns; b++) {
      for (int a = 0; a <= unknowns; a++) {
        double product = multiplier(a) * Vectors.dot(indexColumn(b), projections[source(a)], areas);
        gram.set(Math.min(a, b), Math.max(a, b), product);
      }
    }
    for (int j = 0; j < variances.length; j++) {
      gram.add(unknowns, unknowns, squares[j] / variances[j]);
    }
    return gram;
  }

  /**
   * Returns the index of the stored projection of which an unknown's projection is a multiple. The
   * data count as one more unknown, after the last.
   */
  private int source(int unknown) {
    return unknown < fixedUnknowns
        ? data.maskIndex(unknown / terms) * terms + unknown % terms
        : maskedRegressors.length + unknown - fixedUnknowns;
  }

  private double multiplier(int unknown) {
    return unknown < fixedUnknowns ? weights[unknown / terms] : 1;
  }

  private double[] indexColumn(int unknown) {
    return data.indexRegressors()[unknown - fixedUnknowns];
  }
}
