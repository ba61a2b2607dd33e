package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.testing.Moments;

class RngTest {
  @Test
  void aParameterThatIsNoNumberGivesNoVariate() {
    var rng = new Rng(1, 0);
    assertThrows(NumericalException.class, () -> rng.logGammaVariate(Double.NaN));
    assertEquals(Double.NaN, rng.poisson(Double.NaN));
    assertEquals(Double.POSITIVE_INFINITY, rng.poisson(Double.POSITIVE_INFINITY));
    assertEquals(0, rng.poisson(0));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 30})
  void multinomialCountsHaveTheirMoments(int trials) {
    double[] weights = {9, 1, 0, 2, 3, 4, 9};
    double[] shares = {0.1, 0, 0.2, 0.3, 0.4};
    DMatrixRMaj covariance = new DMatrixRMaj(shares.length, shares.length);
    for (int i = 0; i < shares.length; i++) {
      for (int j = 0; j < shares.length; j++) {
        covariance.set(i, j, trials * shares[i] * ((i == j ? 1 : 0) - shares[j]));
      }
    }
    var rng = new Rng(1, 0);
    // Counts have heavier tails than normal draws, so a sum of many stands in for each.
    int batch = 16;
    Moments.assertNormal(
        Arrays.stream(shares).map(share -> Math.sqrt(batch) * trials * share).toArray(),
        covariance,
        () -> {
          double[] counts = new double[shares.length];
          for (int i = 0; i < batch; i++) {
            rng.multinomial(
                weights, 1, 6, 10, trials, (index, n) -> counts[index - 1] += n / Math.sqrt(batch));
          }
          return counts;
        });
  }
}
