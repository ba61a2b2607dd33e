package spatlatent.model.factor.starts;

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
 * An ordinary factor analysis of a correlation matrix, which costs nothing per area and gives the
 * chains their starting values. It is fitted as in Rubin and Thayer (1982), "EM algorithms for ML
 * factor analysis", Psychometrika 47, 69-76, with the parameter expansion of Liu, Rubin and Wu
 * (1998), "Parameter expansion to accelerate EM: the PX-EM algorithm", Biometrika 85, without which
 * large loadings converge slowly.
 *
 * @param loadings by indicator and factor
 * @param uniquenesses each indicator's share of error
 */
record FactorAnalysis(DMatrixRMaj loadings, double[] uniquenesses) {
  /**
   * EM approaches a uniqueness of zero without end, so it stops at the bound that R's factanal
   * uses.
   */
  private static final double LEAST_UNIQUENESS = 0.005;

  /**
   * EM stops when no uniqueness changes by more. Its steps are far smaller than its distance from
   * the maximum, so this is strict.
   */
  private static final double TOLERANCE = 1e-5;

  /** Bounds the time on a flat likelihood, where any point on the ridge will do as a start. */
  private static final int MOST_ITERATIONS = 2000;

  /** Shrinks the starting loadings to leave each pivot some error, or EM could hardly move. */
  private static final double STARTING_SHRINKAGE = 0.9;

  /**
   * Two fits whose explained covariances have a cosine above this are taken to be one mode. It is
   * below 1 because EM stops short of the maximum.
   */
  private static final double ALIKE = 0.95;

  /**
   * Returns a start for EM, by a pivoted Cholesky factorisation. The given indicator is the first
   * factor, and each later factor is the indicator that explains most of what is left.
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
      fit = fit.emStep(correlations);
      change = 0;
      for (int j = 0; j < before.length; j++) {
        change = Math.max(change, Math.abs(fit.uniquenesses[j] - before[j]));
      }
    }
    return fit;
  }

  private FactorAnalysis emStep(DMatrixRMaj correlations) {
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
