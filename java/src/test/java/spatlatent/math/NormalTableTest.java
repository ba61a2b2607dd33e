package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NormalTableTest {
  @Test
  void approximationKeepsItsRelativeError() {
    double[] cdf = new double[1];
    double[] density = new double[1];
    for (double x = -5; x < 5; x += 0.0137) {
      NormalTable.approximate(new double[] {x}, 1, cdf, density);
      assertEquals(1, cdf[0] / StandardNormal.cdf(x), 1e-4);
      assertEquals(1, density[0] / NormalTable.density(x), 1e-4);
    }
  }

  @Test
  void theSharedLookUpGivesTheDistributionAndItsHazard() {
    double[] hazard = new double[1];
    for (double x = -40; x < 40; x += 0.0137) {
      double[] product = {2};
      NormalTable.multiplyByCdf(new double[] {x + 1}, 1, 1, product, hazard);
      assertEquals(2, product[0] / NormalTable.cdf(x), 1e-9);
      assertEquals(1, hazard[0] * NormalTable.cdf(x) / NormalTable.density(x), 1e-9);
    }
  }

  @Test
  void anIntervalIsAsAccurateInEitherTail() {
    double exact = StandardNormal.cdf(-7) - StandardNormal.cdf(-7.5);
    assertEquals(1, NormalTable.between(-7.5, -7) / exact, 1e-8);
    assertEquals(1, NormalTable.between(7, 7.5) / exact, 1e-8);
    assertEquals(0.5, NormalTable.between(0, Double.POSITIVE_INFINITY), 1e-12);
  }

  @Test
  void tableKeepsItsRelativeError() {
    for (double x = -36; x < 8; x += 0.0137) {
      double tolerance = x > -8 ? 1e-9 : 1e-4;
      assertEquals(1, NormalTable.cdf(x) / StandardNormal.cdf(x), tolerance);
      assertEquals(
          1,
          NormalTable.density(x) * Math.sqrt(2 * Math.PI) / Math.exp(-x * x / 2),
          10 * tolerance);
    }
  }

  /** Kolmogorov and Smirnov's test, with a false alarm once in 100,000. */
  @ParameterizedTest
  @CsvSource({
    "-Infinity, 0.3",
    "-Infinity, -2",
    "-0.4, 0.6",
    "-1, 3",
    "0.1, Infinity",
    "3, 3.2",
    "4, 7",
    "-6, -5.9"
  })
  void truncatedDrawsHaveTheirLaw(double lower, double upper) {
    var rng = new Rng(1, 0);
    double[] draws =
        DoubleStream.generate(() -> TruncatedNormal.draw(lower, upper, rng))
            .limit(20_000)
            .sorted()
            .toArray();
    for (int i = 0; i < draws.length; i++) {
      double share = StandardNormal.between(lower, draws[i]) / StandardNormal.between(lower, upper);
      assertEquals((i + 0.5) / draws.length, share, 2.47 / Math.sqrt(draws.length));
    }
  }
}
