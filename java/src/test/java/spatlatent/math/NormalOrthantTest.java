package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NormalOrthantTest {
  private static final int DRAWS = 10_000;

  /** Plackett's formula cancels to nothing here. The value is a fine sum over the first element. */
  @Test
  void keepsItsDigitsAgainstTheCorrelation() {
    var orthant =
        new NormalOrthant(new Covariance(DMatrixRMaj.wrap(2, 2, new double[] {1, -0.8, -0.8, 1})));
    double sum =
        IntStream.range(0, 20_000)
            .mapToDouble(i -> -4 - (i + 0.5) * 1e-4)
            .map(x -> Math.exp(-0.5 * x * x) * StandardNormal.cdf((-3 + 0.8 * x) / 0.6))
            .sum();
    assertEquals(
        Math.log(1e-4 * sum) - 0.5 * StandardNormal.LOG_TWO_PI,
        orthant.expand(new double[] {-4, -3}, new double[2], new double[4]),
        1e-5);
  }

  /**
   * The derivatives give the truncated moments, so draws and derivatives check each other. The last
   * case is so unlikely that its draws come from Gibbs sweeps. Each tolerance is 4.5 standard
   * errors.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, -2})
  void drawsHaveTheMomentsThatTheDerivativesImply(int signedSize) {
    int size = Math.abs(signedSize);
    var matrix = new DMatrixRMaj(size, size);
    Arrays.setAll(
        matrix.data, i -> i / size == i % size ? 1 + 0.2 * i : Math.copySign(0.9, signedSize));
    double[] bounds = Arrays.copyOf(new double[] {-1, signedSize < 0 ? -2.2 : 0.3, -0.5}, size);
    var orthant = new NormalOrthant(new Covariance(matrix));
    double[] gradient = new double[size];
    double[] hessian = new double[size * size];
    orthant.expand(bounds, gradient, hessian);
    double[] means = Dense.times(matrix, gradient);
    DMatrixRMaj covariance =
        Dense.plus(matrix, 1, Dense.sandwich(matrix, DMatrixRMaj.wrap(size, size, hessian)));
    var rng = new Rng(1, 0);
    var moments = new RunningMoments();
    IntStream.range(0, DRAWS).forEach(i -> moments.observe(orthant.draw(bounds, rng)));
    for (int j = 0; j < size; j++) {
      double variance = covariance.get(j, j);
      assertEquals(-means[j], moments.means()[j], 4.5 * Math.sqrt(variance / DRAWS));
      assertEquals(variance, moments.variances()[j], 4.5 * variance * Math.sqrt(8.0 / DRAWS));
    }
  }
}
