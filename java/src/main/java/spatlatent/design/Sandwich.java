package spatlatent.design;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;

/**
 * The linear map that takes a covariance of H^-1 to H^-1 (J + P) H^-1, and moves draws as little as
 * it can. H is the curvature of the log target, P that of the prior, and J the design's variance of
 * the weighted score total. Where the data say nothing the map is the identity, so a skewed
 * posterior keeps its shape there.
 *
 * <p>After Williams and Savitsky (2021), "Uncertainty estimation for pseudo-Bayesian inference
 * under complex sampling", International Statistical Review 89, 72-107.
 */
final class Sandwich {
  /**
   * A curvature below this share of the scores' outer products means that the posterior is far from
   * normal in that direction. The outer products then stand in for it.
   */
  private static final double LEAST_CURVATURE_SHARE = 0.02;

  /**
   * A parameter is fitted to the units that inform it, so if they are as few as this their scores
   * are near zero whatever its error. It is then never narrowed.
   */
  private static final double FEWEST_INFORMING_UNITS = 3;

  /** As a multiple of the largest curvature, enough to pin a direction. */
  private static final double STIFFNESS = 100;

  private final SamplingDesign design;
  private final int size;
  private final DesignVariance variance;

  /** By primary unit of several rows, and parameter: the weighted sum of the squared scores. */
  private final Map<Integer, double[]> unitInformation = new HashMap<>();

  private final double[] informationSums;
  private final double[] informationSquares;

  Sandwich(SamplingDesign design, int size) {
    this.design = design;
    this.size = size;
    variance = new DesignVariance(design, size);
    informationSums = new double[size];
    informationSquares = new double[size];
  }

  /** Takes one row's unweighted score. */
  void add(int row, double[] score) {
    variance.add(row, score);
    int unit = design.primaryUnit(row);
    boolean alone = design.stages().get(0).unitRows()[unit] == 1;
    double[] own =
        alone ? new double[size] : unitInformation.computeIfAbsent(unit, key -> new double[size]);
    Vectors.addProduct(design.weight(row), score, score, own, size);
    if (alone) {
      addUnit(own);
    }
  }

  private void addUnit(double[] information) {
    Vectors.addScaled(1, information, informationSums, size);
    Vectors.addProduct(1, information, information, informationSquares, size);
  }

  /**
   * Returns the map, once all rows are added.
   *
   * @param curvature of the weighted log likelihood
   * @param outerProducts the weighted sum of those of the scores
   * @param flat directions in which aligning has already pinned the draws
   */
  DMatrixRMaj map(
      DMatrixRMaj curvature, DMatrixRMaj outerProducts, DMatrixRMaj prior, List<double[]> flat) {
    DMatrixRMaj pinned = pinned(prior, flat, CommonOps_DDRM.elementMaxAbs(outerProducts));
    DMatrixRMaj lower = Dense.cholesky(Dense.plus(outerProducts, 1, pinned));
    DMatrixRMaj whitener = Dense.invertLower(lower);
    DMatrixRMaj relative = Dense.sandwich(whitener, Dense.plus(curvature, 1, pinned));
    DMatrixRMaj inverseRoot =
        Dense.mapEigenvalues(
            relative, value -> value < LEAST_CURVATURE_SHARE ? 1 : 1 / Math.sqrt(value));
    DMatrixRMaj toStandard = Dense.times(inverseRoot, whitener);
    DMatrixRMaj root = Dense.times(lower, Dense.inverse(inverseRoot));
    DMatrixRMaj filling = Dense.plus(scoreVariance(curvature), 1, pinned);
    DMatrixRMaj stretch =
        Dense.mapEigenvalues(
            Dense.sandwich(toStandard, filling), value -> Math.sqrt(Math.max(0, value)));
    return Dense.times(Dense.times(Dense.transpose(toStandard), stretch), Dense.transpose(root));
  }

  private static DMatrixRMaj pinned(DMatrixRMaj prior, List<double[]> flat, double largest) {
    DMatrixRMaj pinned = prior.copy();
    for (double[] direction : flat) {
      double square = Vectors.dot(direction, direction, direction.length);
      Dense.addOuter(square > 0 ? STIFFNESS * largest / square : 0, direction, pinned);
    }
    return pinned;
  }

  private DMatrixRMaj scoreVariance(DMatrixRMaj curvature) {
    DMatrixRMaj measured = variance.finish();
    unitInformation.values().forEach(this::addUnit);
    for (int i = 0; i < size; i++) {
      if (informationSums[i] * informationSums[i]
          < FEWEST_INFORMING_UNITS * informationSquares[i]) {
        measured.set(i, i, Math.max(measured.get(i, i), curvature.get(i, i)));
      }
    }
    return measured;
  }
}
