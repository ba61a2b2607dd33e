package spatlatent.summary;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import spatlatent.math.Rng;

class BridgeSamplingTest {
  private static final int DIMENSION = 20;

  /** The steps between a point's values are logs of exponential variables, and so skewed. */
  private static double[][] draws(int count, Rng rng) {
    return Stream.generate(
            () -> {
              double[] point =
                  DoubleStream.generate(() -> Math.log(-Math.log(rng.uniform())))
                      .limit(DIMENSION)
                      .toArray();
              Arrays.parallelPrefix(point, Double::sum);
              return point;
            })
        .limit(count)
        .toArray(double[][]::new);
  }

  private static double logDensity(double[] point) {
    double sum = 0;
    for (int i = 0; i < point.length; i++) {
      double step = point[i] - (i > 0 ? point[i - 1] : 0);
      sum += step - Math.exp(step);
    }
    return sum;
  }

  @Test
  void theMassOfASkewedDensityIsFoundWithinItsError() {
    var rng = new Rng(1, 0);
    var estimate = BridgeSampling.of(point -> 7 + logDensity(point), draws(2000, rng), 0.02, rng);
    assertTrue(estimate.error() < 0.05);
    assertEquals(7, estimate.logMass(), 4 * estimate.error());
  }

  @Test
  void tooFewDrawsGiveNoEstimate() {
    var rng = new Rng(1, 0);
    assertEquals(
        BridgeSampling.Estimate.UNKNOWN,
        BridgeSampling.of(BridgeSamplingTest::logDensity, draws(50, rng), 0.1, rng));
  }
}
