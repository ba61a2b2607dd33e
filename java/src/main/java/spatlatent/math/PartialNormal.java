package spatlatent.math;

import org.ejml.data.DMatrixRMaj;

/** A normal vector of mean zero, of which only some elements are observed. */
public final class PartialNormal {

  private final Covariance covariance;
  private final DMatrixRMaj precision;
  private final double logConstant;

  /** Made when first needed. */
  private volatile DMatrixRMaj gain = new DMatrixRMaj(0, 0);

  /** Takes the covariance of the whole vector and the rising indices of the observed elements. */
  public PartialNormal(Covariance covariance, int[] observed) {
    this.covariance = covariance;
    int dimension = covariance.dimension();
    precision = new DMatrixRMaj(dimension, dimension);
    if (observed.length == 0) {
      logConstant = 0;
      return;
    }
    Covariance marginal =
        observed.length == dimension
            ? covariance
            : new Covariance(Dense.select(covariance.matrix(), observed));
    for (int i = 0; i < observed.length; i++) {
      for (int j = 0; j < observed.length; j++) {
        precision.set(observed[i], observed[j], marginal.precision().get(i, j));
      }
    }
    logConstant = -0.5 * (observed.length * StandardNormal.LOG_TWO_PI + marginal.logDeterminant());
  }

  /** Returns the observed elements' precision, padded with zeros to the full dimension. */
  public DMatrixRMaj precision() {
    return precision;
  }

  /** Returns the log density at zero. */
  public double logConstant() {
    return logConstant;
  }

  /** Returns the log density of the observed elements; the others may hold any finite value. */
  public double logDensity(double[] x) {
    return logConstant - 0.5 * innerProduct(x, x);
  }

  /** Returns x' Q y, where Q is the padded precision of the observed elements. */
  public double innerProduct(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < x.length; j++) {
        sum += x[i] * precision.unsafe_get(i, j) * y[j];
      }
    }
    return sum;
  }

  /** Returns the matrix that maps a vector to its mean given the observed elements. */
  public DMatrixRMaj gain() {
    if (gain.numRows == 0) {
      gain = Dense.times(covariance.matrix(), precision);
    }
    return gain;
  }

  /** Returns the covariance given the observed elements, whose own rows are zero. */
  public DMatrixRMaj conditionalCovariance() {
    return Dense.plus(covariance.matrix(), -1, Dense.sandwich(covariance.matrix(), precision));
  }
}
