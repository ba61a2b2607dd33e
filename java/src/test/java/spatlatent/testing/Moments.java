package spatlatent.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.function.Supplier;
import org.ejml.data.DMatrixRMaj;

/** Compares normal draws with their exact moments. */
public final class Moments {
  private static final int DRAWS = 40_000;

  private Moments() {}

  /** Allows five standard errors: a false alarm once in a million for each moment. */
  public static void assertNormal(double[] mean, DMatrixRMaj covariance, Supplier<double[]> draw) {
    int size = mean.length;
    double[] sums = new double[size];
    DMatrixRMaj products = new DMatrixRMaj(size, size);
    for (int n = 0; n < DRAWS; n++) {
      double[] x = draw.get();
      for (int i = 0; i < size; i++) {
        sums[i] += x[i];
        for (int j = 0; j < size; j++) {
          products.add(i, j, (x[i] - mean[i]) * (x[j] - mean[j]));
        }
      }
    }
    for (int i = 0; i < size; i++) {
      assertEquals(mean[i], sums[i] / DRAWS, 5 * Math.sqrt(covariance.get(i, i) / DRAWS));
      for (int j = 0; j < size; j++) {
        double spread =
            covariance.get(i, i) * covariance.get(j, j) + Math.pow(covariance.get(i, j), 2);
        assertEquals(
            covariance.get(i, j), products.get(i, j) / DRAWS, 5 * Math.sqrt(spread / DRAWS));
      }
    }
  }
}
