package spatlatent.model.factor.likelihood;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.field.ParameterRange;
import spatlatent.field.Precision;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.GridInterpolant;
import spatlatent.math.GridInterpolant.Axis;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.ColumnProducts;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.threads.Workers;

/**
 * All that one factor's likelihood needs to know of the map, when every indicator is observed in
 * the same areas. The indicators then measure the index with one precision c = sum(lambda^2 /
 * sigma2) in each of those areas, and the sparse matrix to factor depends only on c and the spatial
 * logit. Its log determinant, and the products of the data's columns under its inverse, are smooth
 * in the logit and log c, and are interpolated in them. Safe to share between chains.
 *
 * <p>With V the prior covariance of the index and U the columns, the table holds U' (V + I / c)^-1
 * U times 1 + 1 / c, which has a finite limit at either end and so interpolates well.
 */
public final class FieldTable {
  /** With this stencil the log likelihood errs by about 1e-7 per area. */
  private static final double SPACING = 0.25;

  private static final int STENCIL = 6;

  /** A grid on which the search for a mode crosses few nodes, and ends near the true one. */
  private static final double COARSE_SPACING = 1;

  private static final int COARSE_STENCIL = 4;

  /**
   * The table at one point.
   *
   * @param logDeterminant of the index's posterior covariance over its prior's, given the
   *     indicators' coefficients
   * @param products of the covariates and then the indicators, under that posterior covariance
   */
  public record Entry(double logDeterminant, DMatrixRMaj products) {}

  private final FactorPrior prior;
  private final DMatrixRMaj plainProducts;
  private final GridInterpolant entries;
  private final GridInterpolant logScales;

  public FieldTable(FactorPrior prior, FactorData data) {
    this.prior = prior;
    double[][] columns = columns(prior, data);
    DMatrixRMaj all = ColumnProducts.of(columns);
    plainProducts = Dense.select(all, IntStream.range(0, size(prior)).toArray());
    Axis logits = logits(SPACING, STENCIL);
    entries =
        new GridInterpolant(
            logits,
            new Axis(SPACING, STENCIL, Double.POSITIVE_INFINITY),
            (logit, logC) -> compute(logit, Math.exp(logC), data.mask(0), columns, all));
    logScales =
        new GridInterpolant(
            logits,
            Axis.NONE,
            (logit, unused) -> new double[] {prior.newPrecision().at(logit).logScale()});
  }

  private FieldTable(FieldTable fine) {
    prior = fine.prior;
    plainProducts = fine.plainProducts;
    Axis logits = logits(COARSE_SPACING, COARSE_STENCIL);
    entries =
        fine.entries.on(logits, new Axis(COARSE_SPACING, COARSE_STENCIL, Double.POSITIVE_INFINITY));
    logScales = fine.logScales.on(logits, Axis.NONE);
  }

  /** Returns a rougher table, for finding a mode. */
  public FieldTable coarse() {
    return new FieldTable(this);
  }

  /** Returns the products of the covariates and then the indicators, over the observed areas. */
  DMatrixRMaj plainProducts() {
    return plainProducts;
  }

  /** Returns minus the log of the field's geometric mean innovation. */
  public double logScale(double logit) {
    return logScales.at(logit, 0)[0];
  }

  public Entry at(double logit, double c) {
    double[] values = entries.at(logit, Math.log(c));
    int size = plainProducts.numRows;
    var products = new DMatrixRMaj(size, size);
    double inverse = 1 / c;
    double shrinkage = 1 / (1 + c);
    int next = 0;
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        double product = inverse * (plainProducts.unsafe_get(a, b) - shrinkage * values[next++]);
        products.unsafe_set(a, b, product);
        products.unsafe_set(b, a, product);
      }
    }
    return new Entry(values[next], products);
  }

  /** A logarithmic range bends more sharply, and gets half the spacing. */
  private Axis logits(double spacing, int stencil) {
    double own = prior.field().range().logarithmic() ? spacing / 2 : spacing;
    return new Axis(own, stencil, ParameterRange.FURTHEST);
  }

  private static int size(FactorPrior prior) {
    return prior.terms() + prior.indicators();
  }

  /** Returns the covariates, indicators and index covariates, with zero in unobserved areas. */
  private static double[][] columns(FactorPrior prior, FactorData data) {
    double[][] indicators = new double[prior.indicators()][];
    Arrays.setAll(indicators, data::values);
    double[][] columns =
        Stream.of(data.regressors(), indicators, data.indexRegressors())
            .flatMap(Arrays::stream)
            .map(double[]::clone)
            .toArray(double[][]::new);
    for (double[] column : columns) {
      Vectors.multiply(column, data.mask(0), column, column.length);
    }
    return columns;
  }

  /** Returns a node: the lower triangle of the products, and then the log determinant. */
  private double[] compute(
      double logit, double c, double[] mask, double[][] columns, DMatrixRMaj plain) {
    Workers.stopIfCancelled();
    Precision precision = prior.newPrecision().at(logit);
    var solver = prior.newSolver();
    double[] diagonal = new double[mask.length];
    Vectors.scale(c, mask, diagonal, mask.length);
    solver.factor(precision, diagonal);
    DMatrixRMaj products =
        CommonOps_DDRM.add(c, plain, -c * c, ColumnProducts.under(solver, columns), null);
    double logDeterminant =
        precision.logDeterminant() - solver.logDeterminant() - integrateIndexTerms(products);
    int size = size(prior);
    double[] node = new double[size * (size + 1) / 2 + 1];
    int next = 0;
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        node[next++] = (1 + 1 / c) * products.get(a, b);
      }
    }
    node[next] = logDeterminant;
    return node;
  }

  /**
   * Adds the index's regression to its prior covariance by Woodbury's identity, and returns the log
   * determinant of the coefficients' posterior precision.
   */
  private double integrateIndexTerms(DMatrixRMaj products) {
    if (prior.indexTerms() == 0) {
      return 0;
    }
    int first = size(prior);
    int all = products.numRows;
    DMatrixRMaj own = CommonOps_DDRM.extract(products, first, all, first, all);
    var information = new Covariance(Dense.plus(own, 1, prior.indexCoefficients().precision()));
    DMatrixRMaj cross = CommonOps_DDRM.extract(products, 0, all, first, all);
    CommonOps_DDRM.subtractEquals(products, Dense.sandwich(cross, information.precision()));
    return information.logDeterminant();
  }
}
