package spatlatent.math;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The covariance of a stream of vectors, by the recurrence of {@link RunningMoments}. */
public final class RunningCovariance {
  private final double[] means;
  private final DMatrixRMaj products;
  private int count;

  public RunningCovariance(int size) {
    means = new double[size];
    products = new DMatrixRMaj(size, size);
  }

  public void observe(double[] values) {
    count++;
    double[] deviations = Vectors.difference(values, means);
    Vectors.addScaled(1.0 / count, deviations, means, means.length);
    Dense.addOuter((count - 1.0) / count, deviations, products);
  }

  public DMatrixRMaj covariance() {
    DMatrixRMaj covariance = products.copy();
    CommonOps_DDRM.scale(1.0 / (count - 1), covariance);
    return covariance;
  }
}
