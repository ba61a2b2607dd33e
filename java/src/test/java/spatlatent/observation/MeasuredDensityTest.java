package spatlatent.observation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.IntegerDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.Covariance;
import spatlatent.math.Expansion;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalTable;
import spatlatent.math.PoissonLogNormal;
import spatlatent.math.Rng;

/** The quadratures and series for counts, against plain sums on fine grids. */
class MeasuredDensityTest {
  private static final double STEP = 0.02;

  /** Integrates against the standard normal density. */
  private static double meanOf(DoubleUnaryOperator function) {
    return IntStream.rangeClosed(-400, 400)
        .mapToDouble(i -> STEP * NormalTable.density(i * STEP) * function.applyAsDouble(i * STEP))
        .sum();
  }

  private static DiscreteLaw law(Family family, double scale, double eta) {
    IntegerDistribution own =
        family == Family.POISSON
            ? new PoissonDistribution(null, scale * Math.exp(eta), 1e-14, 10_000)
            : new BinomialDistribution(null, (int) scale, 1 / (1 + Math.exp(-eta)));
    return (from, to) -> IntStream.rangeClosed(from, to).mapToDouble(own::probability).sum();
  }

  private interface DiscreteLaw {
    double between(int from, int to);
  }

  @ParameterizedTest
  @CsvSource({
    "POISSON, 9, 3, 0.2, -1", "POISSON, 9, 3, 3, -1", "POISSON, 9, 3, -4, 1",
    "POISSON, 5, 40, -1, 1", "BINOMIAL, 4, 30, -1, -1", "BINOMIAL, 25, 30, 0.5, 1"
  })
  void aTailHasItsSumAndItsDerivatives(
      Family family, int bound, double scale, double eta, int side) {
    DoubleUnaryOperator exact =
        at ->
            Math.log(law(family, scale, at).between(side < 0 ? 0 : bound, side < 0 ? bound : 400));
    var out = new Expansion();
    new CountTail(family, bound, scale, side).expand(eta, out);
    double above = exact.applyAsDouble(eta + 1e-3);
    double below = exact.applyAsDouble(eta - 1e-3);
    assertEquals(exact.applyAsDouble(eta), out.value, 1e-7);
    assertEquals((above - below) / 2e-3, out.slope, 1e-4);
    assertEquals((2 * exact.applyAsDouble(eta) - above - below) / 1e-6, out.curvature, 1e-4);
  }

  /** The first outcome is a Poisson count, and the second a binomial one or missing. */
  @ParameterizedTest
  @CsvSource({
    "0, 0.5, NaN, 1, 1e-4",
    "3, 2, NaN, 0.1, 1e-4",
    "400, 300, NaN, 0.3, 1e-4",
    "900, 700, NaN, 0.1, 1e-4",
    "1, 0.2, NaN, 4, 1e-3",
    "7, 4, 3, 0.3, 1e-4",
    "0, 1, 0, 1, 1e-3"
  })
  void aRowHasTheDensityOfItsIntegral(
      int count, double exposure, double successes, double variance, double tolerance) {
    var arrays = new NamedArrays();
    arrays.put("outcomes", Math.log((count + 0.5) / exposure), 0 * successes);
    arrays.put("observed", count, successes);
    arrays.put("scales", exposure, 10);
    arrays.put("families", 2, 1);
    var errors =
        new Covariance(
            new DMatrixRMaj(2, 2, true, variance, 0.6 * variance, 0.6 * variance, variance));
    double deviation = Math.sqrt(variance);
    DoubleUnaryOperator second =
        z ->
            Double.isNaN(successes)
                ? 1
                : meanOf(
                    w ->
                        law(Family.BINOMIAL, 10, -0.4 + deviation * (0.6 * z + 0.8 * w))
                            .between((int) successes, (int) successes));
    double exact =
        meanOf(
            z ->
                law(Family.POISSON, exposure, 0.2 + deviation * z).between(count, count)
                    * second.applyAsDouble(z));
    var rows =
        new MeasuredRows(Measurement.from(arrays, 1), Limits.from(arrays, 2), ErrorFamily.LATENT);
    double[] logs =
        rows.logDensities(List.of(new MeasuredRows.Entry(0, new double[] {0.2, -0.4}, errors)));
    assertEquals(Math.log(exact), logs[0], tolerance);
  }

  @ParameterizedTest
  @CsvSource({"0, 0.5, 1", "3, 2, 0.1", "400, 300, 0.3", "1, 30, 2"})
  void aLogRateHasItsEvidenceAndItsDraws(int count, double exposure, double variance) {
    double deviation = Math.sqrt(variance);
    DoubleUnaryOperator likelihood =
        z -> Math.exp(count * deviation * z - exposure * Math.expm1(deviation * z));
    double evidence = meanOf(likelihood);
    assertEquals(
        Math.log(evidence) - exposure,
        PoissonLogNormal.logEvidence(count, exposure, variance),
        1e-4);
    var rng = new Rng(1, 0);
    var draws = new SummaryStatistics();
    IntStream.range(0, 20_000)
        .forEach(i -> draws.addValue(PoissonLogNormal.draw(count, exposure, variance, rng)));
    double mean = meanOf(z -> deviation * z * likelihood.applyAsDouble(z)) / evidence;
    double spread =
        meanOf(z -> Math.pow(deviation * z - mean, 2) * likelihood.applyAsDouble(z)) / evidence;
    assertEquals(mean, draws.getMean(), 5 * Math.sqrt(spread / draws.getN()));
    assertEquals(spread, draws.getVariance(), 0.06 * spread);
  }

  /** The event is a count within bounds, and a normal outcome under 0.3. */
  @ParameterizedTest
  @CsvSource({"POISSON, 3, 2, 6", "POISSON, 200, 150, 260", "BINOMIAL, 40, 0, 18"})
  void aJointChanceIsItsIntegral(Family family, double scale, int from, int to) {
    var errors = new Covariance(new DMatrixRMaj(2, 2, true, 1, 0.3, 0.3, 0.25));
    var recorded =
        new RecordedNormal(
            List.of(Family.NORMAL, family),
            Limits.from(new NamedArrays(), 2),
            new int[] {0, 1},
            Optional.of(errors));
    double exact =
        meanOf(
            z ->
                law(family, scale, 0.1 + 0.5 * z).between(from, to)
                    * NormalTable.cdf((0.5 - 0.6 * z) / 0.8));
    double[] lower = {Double.NEGATIVE_INFINITY, from};
    assertEquals(
        exact,
        recorded.probability(
            new double[] {-0.2, 0.1}, new double[] {0, scale}, lower, new double[] {0.3, to}),
        1e-4);
  }
}
