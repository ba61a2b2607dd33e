package spatlatent.design;

import java.util.function.IntPredicate;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Dense;

/**
 * The linear map that takes a covariance of H^-1 to H^-1 (J + P) H^-1, and moves draws as little as
 * it can. J is the design's variance of the weighted score total, and P the prior's curvature. H is
 * P plus what the model expects of J, so without a design the map is the identity.
 *
 * <p>After Williams and Savitsky (2021), "Uncertainty estimation for pseudo-Bayesian inference
 * under complex sampling", International Statistical Review 89, 72-107.
 *
 * @param expected what J would be if the model's own sampling had given the rows
 * @param measured J
 */
record Sandwich(DMatrixRMaj expected, DMatrixRMaj measured, DMatrixRMaj prior) {
  /**
   * Draws whose variance is over this multiple of H^-1 lie along a flat tail or a curved ridge, and
   * a straight line would soon leave it. They are moved no further than if it were this multiple.
   */
  private static final double MOST_RELATIVE_VARIANCE = 2;

  private DMatrixRMaj curvature() {
    return Dense.plus(expected, 1, prior);
  }

  /** Returns the number of parameters that the data determine. */
  double parameters() {
    return CommonOps_DDRM.trace(Dense.times(Dense.inverse(curvature()), expected));
  }

  /** Returns the sum of their design effects. */
  double designEffects() {
    return CommonOps_DDRM.trace(Dense.times(Dense.inverse(curvature()), measured));
  }

  /**
   * Returns this with at least the average design effect, and at least 1, for some parameters. A
   * parameter is fitted to the units that inform it, so a few of them cannot show its own.
   */
  Sandwich withTypicalEffects(IntPredicate poorlyInformed) {
    DMatrixRMaj inverse = Dense.inverse(curvature());
    DMatrixRMaj plain = Dense.sandwich(inverse, expected);
    double[] variances = CommonOps_DDRM.extractDiag(Dense.sandwich(inverse, measured), null).data;
    double typical = Math.max(1, designEffects() / (parameters() + Double.MIN_NORMAL));
    DMatrixRMaj raised = measured.copy();
    for (int j = 0; j < raised.numRows; j++) {
      double shortfall = typical * plain.get(j, j) - variances[j];
      if (shortfall > 0 && poorlyInformed.test(j)) {
        double added = shortfall / (inverse.get(j, j) * inverse.get(j, j));
        raised.add(j, j, added);
        // Parameters that move with this one are widened too, and need that much less.
        for (int i = 0; i < raised.numRows; i++) {
          variances[i] += added * inverse.get(i, j) * inverse.get(i, j);
        }
      }
    }
    return new Sandwich(expected, raised, prior);
  }

  /** Returns the map, for draws with this covariance. */
  DMatrixRMaj map(DMatrixRMaj covariance) {
    DMatrixRMaj lower = Dense.cholesky(curvature());
    DMatrixRMaj whitener = Dense.invertLower(lower);
    DMatrixRMaj toStandard = Dense.transpose(lower);
    DMatrixRMaj growth =
        Dense.mapEigenvalues(
            Dense.sandwich(whitener, Dense.plus(measured, 1, prior)),
            effect -> Math.sqrt(Math.max(0, effect)) - 1);
    DMatrixRMaj restraint =
        Dense.mapEigenvalues(
            Dense.sandwich(toStandard, covariance),
            variance ->
                Math.sqrt(MOST_RELATIVE_VARIANCE / Math.max(MOST_RELATIVE_VARIANCE, variance)));
    DMatrixRMaj change =
        Dense.times(
            Dense.times(Dense.transpose(whitener), growth), Dense.times(restraint, toStandard));
    return Dense.plus(change, 1, CommonOps_DDRM.identity(change.numRows));
  }
}
