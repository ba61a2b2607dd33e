package spatlatent.model.factor;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;

/**
 * An ordinary factor analysis of a correlation matrix, which costs nothing per area. It is fitted
 * as in Rubin and Thayer (1982), "EM algorithms for ML factor analysis", Psychometrika 47, 69-76,
 * with the parameter expansion of Liu, Rubin and Wu (1998), without which large loadings creep.
 *
 * @param loadings by indicator and factor
 * @param uniquenesses each indicator's share of error
 */
record FactorAnalysis(DMatrixRMaj loadings, double[] uniquenesses) {
  /** EM creeps towards a uniqueness of zero without end, so it stops here. */
  private static final double LEAST_UNIQUENESS = 0.005;

  private static final double TOLERANCE = 1e-5;
  private static final int MOST_ITERATIONS = 2000;

  /** A start leaves each pivot some error, or EM could hardly move from it. */
  private static final double STARTING_SHRINKAGE = 0.9;

  /** Two fits whose common parts have this cosine start a chain in the same mode. */
  private static final double ALIKE = 0.95;

  /**
   * Takes one indicator as the first factor, and for each other the one that then explains most.
   */
  static FactorAnalysis pivoted(DMatrixRMaj covariance, int first, int factors) {
    DMatrixRMaj rest = covariance.copy();
    var loadings = new DMatrixRMaj(rest.numRows, factors);
    double[] uniquenesses = new double[rest.numRows];
    Arrays.fill(uniquenesses, 1);
    for (int f = 0; f < factors; f++) {
      int pivot = f == 0 ? first : largestColumn(rest);
      DMatrixRMaj column = CommonOps_DDRM.extractColumn(rest, pivot, null);
      CommonOps_DDRM.divide(column, Math.sqrt(Math.max(rest.get(pivot, pivot), LEAST_UNIQUENESS)));
      CommonOps_DDRM.multAddTransB(-1, column, column, rest);
      CommonOps_DDRM.scale(STARTING_SHRINKAGE, column);
      CommonOps_DDRM.insert(column, loadings, 0, f);
      Arrays.setAll(uniquenesses, j -> uniquenesses[j] - column.get(j) * column.get(j));
    }
    return new FactorAnalysis(loadings, uniquenesses);
  }

  static int largestColumn(DMatrixRMaj matrix) {
    return IntStream.range(0, matrix.numCols)
        .boxed()
        .max(
            Comparator.comparingDouble(
                j -> NormOps_DDRM.normF(CommonOps_DDRM.extractColumn(matrix, j, null))))
        .orElseThrow();
  }

  /** Returns the nearest local maximum of the likelihood. */
  FactorAnalysis maximised(DMatrixRMaj correlations) {
    FactorAnalysis fit = this;
    double change = Double.POSITIVE_INFINITY;
    for (int i = 0; i < MOST_ITERATIONS && change > TOLERANCE; i++) {
      double[] before = fit.uniquenesses;
      fit = fit.improved(correlations);
      change = 0;
      for (int j = 0; j < before.length; j++) {
        change = Math.max(change, Math.abs(fit.uniquenesses[j] - before[j]));
      }
    }
    return fit;
  }

  private FactorAnalysis improved(DMatrixRMaj correlations) {
    DMatrixRMaj variance = factorPrecision().precision();
    DMatrixRMaj regression = Dense.times(weights(), variance);
    DMatrixRMaj cross = Dense.times(correlations, regression);
    DMatrixRMaj moments = Dense.plus(variance, 1, Dense.times(Dense.transpose(regression), cross));
    DMatrixRMaj next = Dense.times(cross, Dense.transpose(new Covariance(moments).whitener()));
    int factors = loadings.numCols;
    double[] left = new double[uniquenesses.length];
    Arrays.setAll(
        left,
        j ->
            Math.max(
                LEAST_UNIQUENESS,
                1 - Vectors.dot(next.data, next.data, j * factors, (j + 1) * factors)));
    return new FactorAnalysis(next, left);
  }

  /** Returns the log likelihood of one area, up to a constant. */
  double logLikelihood(DMatrixRMaj correlations) {
    Covariance precision = factorPrecision();
    DMatrixRMaj explained = Dense.sandwich(Dense.transpose(weights()), correlations);
    return -0.5
        * (Arrays.stream(uniquenesses).map(value -> Math.log(value) + 1 / value).sum()
            + precision.logDeterminant()
            - CommonOps_DDRM.trace(Dense.times(precision.precision(), explained)));
  }

  /** Returns the rotation in which the factors are independent given complete indicators. */
  FactorAnalysis canonical() {
    DMatrixRMaj axes =
        Covariance.identity(loadings.numCols).commonAxes(factorPrecision()).fromAxes();
    return new FactorAnalysis(Dense.times(loadings, axes), uniquenesses);
  }

  /** Compares the covariances that the factors explain, which no rotation changes. */
  boolean resembles(FactorAnalysis other) {
    return overlap(other) > ALIKE * Math.sqrt(overlap(this) * other.overlap(other));
  }

  private double overlap(FactorAnalysis other) {
    return Math.pow(NormOps_DDRM.normF(Dense.times(Dense.transpose(loadings), other.loadings)), 2);
  }

  private DMatrixRMaj weights() {
    DMatrixRMaj weights = loadings.copy();
    CommonOps_DDRM.divideRows(uniquenesses, weights);
    return weights;
  }

  /** Returns the precision of an area's factors given its indicators. */
  private Covariance factorPrecision() {
    DMatrixRMaj fromData = Dense.times(Dense.transpose(loadings), weights());
    return new Covariance(Dense.plus(CommonOps_DDRM.identity(loadings.numCols), 1, fromData));
  }
}
