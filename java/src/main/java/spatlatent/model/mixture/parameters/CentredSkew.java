package spatlatent.model.mixture.parameters;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;
import spatlatent.observation.SkewT;

/**
 * A skew normal in two parametrisations: the direct one, of scale matrix and skewness, and a
 * centred one, of mean, covariance and an unconstrained slant. Data fix the mean and covariance
 * whatever the skewness, so a posterior lies along a curved ridge in the direct parameters but not
 * in the centred ones. The idea is that of Arellano-Valle and Azzalini (2008), "The centred
 * parametrization for the multivariate skew-normal distribution", Journal of Multivariate Analysis
 * 99.
 *
 * @param mean the errors' mean
 * @param logJacobian of the map from the covariance and the slant, up to a constant
 */
public record CentredSkew(
    Covariance scale,
    double[] skewness,
    double[] mean,
    Covariance covariance,
    double[] slant,
    double logJacobian) {
  /** The squared mean of a half-normal variate. */
  private static final double SQUARED_HALF_NORMAL_MEAN = 2 / Math.PI;

  /**
   * Converts from the direct parameters. A diagonal scale would give a covariance that is not
   * diagonal, so it is kept as it is, and so is the skewness.
   */
  public static CentredSkew ofScale(Covariance scale, double[] skewness, boolean diagonal) {
    int size = skewness.length;
    double[] mean = SkewT.hiddenCovariance(scale, skewness);
    Vectors.scale(Math.sqrt(SQUARED_HALF_NORMAL_MEAN), mean, mean, size);
    if (diagonal) {
      return new CentredSkew(scale, skewness, mean, scale, skewness, 0);
    }
    var covariance = new Covariance(Dense.plus(scale.matrix(), -1, outer(mean)));
    double determinantRatio = determinantRatio(covariance, mean);
    double[] relative = new double[size];
    Arrays.setAll(
        relative,
        j ->
            skewness[j]
                * Math.sqrt(
                    (1 - SQUARED_HALF_NORMAL_MEAN) * determinantRatio / scale.matrix().get(j, j)));
    double[] slant = Dense.times(Dense.transpose(covariance.factor()), relative);
    return new CentredSkew(
        scale, skewness, mean, covariance, slant, logJacobian(scale, covariance, determinantRatio));
  }

  public static CentredSkew ofCovariance(Covariance covariance, double[] slant, boolean diagonal) {
    if (diagonal) {
      return ofScale(covariance, slant, true);
    }
    int size = slant.length;
    double[] mean = Dense.times(covariance.factor(), slant);
    Vectors.scale(
        Math.sqrt(
            SQUARED_HALF_NORMAL_MEAN
                / (1 - SQUARED_HALF_NORMAL_MEAN)
                / (1 + Vectors.dot(slant, slant, size))),
        mean,
        mean,
        size);
    var scale = new Covariance(Dense.plus(covariance.matrix(), 1, outer(mean)));
    double determinantRatio = determinantRatio(covariance, mean);
    double[] skewness = Dense.times(Dense.transpose(covariance.whitener()), slant);
    Arrays.setAll(
        skewness,
        j ->
            skewness[j]
                * Math.sqrt(
                    scale.matrix().get(j, j) / (1 - SQUARED_HALF_NORMAL_MEAN) / determinantRatio));
    return new CentredSkew(
        scale, skewness, mean, covariance, slant, logJacobian(scale, covariance, determinantRatio));
  }

  /** Returns the scale's determinant over the covariance's. */
  private static double determinantRatio(Covariance covariance, double[] mean) {
    return 1 + Vectors.dot(mean, Dense.times(covariance.precision(), mean), mean.length);
  }

  private static double logJacobian(
      Covariance scale, Covariance covariance, double determinantRatio) {
    double sum = -covariance.logDeterminant();
    for (int j = 0; j < scale.dimension(); j++) {
      sum += Math.log(determinantRatio * scale.matrix().get(j, j));
    }
    return sum / 2;
  }

  private static DMatrixRMaj outer(double[] vector) {
    DMatrixRMaj product = new DMatrixRMaj(vector.length, vector.length);
    Dense.addOuter(vector, product);
    return product;
  }
}
