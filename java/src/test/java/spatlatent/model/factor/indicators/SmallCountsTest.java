package spatlatent.model.factor.indicators;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.observation.Measurement;
import spatlatent.observation.Moments;

/** Compares what is approximated for counts with sums over a fine grid. */
class SmallCountsTest {
  private static final double DEVIATION = 0.8;
  private static final double MEAN = -1;

  /** A binomial and a Poisson indicator, alike in all cells. */
  private static List<Measurement> counts(
      int cells, int successes, int total, int events, double exposure) {
    Function<double[], double[]> repeated =
        pair -> IntStream.range(0, 2 * cells).mapToDouble(i -> pair[i / cells]).toArray();
    var arrays = new NamedArrays();
    arrays.put("families", 1, 2);
    arrays.put("outcomes", new double[2 * cells]);
    arrays.put("observed", repeated.apply(new double[] {successes, events}));
    arrays.put("scales", repeated.apply(new double[] {total, exposure}));
    return Measurement.from(arrays, cells);
  }

  /** Returns the mean of a function of a normal variable. */
  private static double mean(double centre, double deviation, DoubleUnaryOperator function) {
    double spacing = 0.05;
    return IntStream.rangeClosed(-140, 140)
            .mapToDouble(i -> i * spacing)
            .map(
                z ->
                    spacing
                        * Math.exp(-0.5 * z * z)
                        * function.applyAsDouble(centre + deviation * z))
            .sum()
        / Math.sqrt(2 * Math.PI);
  }

  private static DoubleUnaryOperator binomial(int successes, int total) {
    return eta ->
        new BinomialDistribution(null, total, 1 / (1 + Math.exp(-eta))).probability(successes);
  }

  private static DoubleUnaryOperator poisson(int events, double exposure) {
    return eta ->
        new PoissonDistribution(null, exposure * Math.exp(eta), 1e-12, 1).probability(events);
  }

  @ParameterizedTest
  @CsvSource({"0, 5, 0, 0.5", "5, 5, 0, 20", "0, 400, 1, 3", "30, 100, 45, 60"})
  void densityOfACell(int successes, int total, int events, double exposure) {
    var density =
        new CellDensity(counts(1, successes, total, events, exposure), new double[][] {{0.7, 0.5}});
    Arrays.fill(density.means, MEAN);
    Arrays.fill(density.errorVariances, DEVIATION * DEVIATION);
    density.indexVariances[0] = 1;
    double exact =
        mean(
            0,
            1,
            index ->
                mean(MEAN + 0.7 * index, DEVIATION, binomial(successes, total))
                    * mean(MEAN + 0.5 * index, DEVIATION, poisson(events, exposure)));
    assertEquals(Math.log(exact), density.logDensity(0), 0.01);
  }

  /** The tolerance is four standard errors, so a correct draw fails once in 10,000 times. */
  @ParameterizedTest
  @CsvSource({"0, 0.5", "0, 20", "1, 3", "45, 60"})
  void freshDrawsHaveThePosteriorMeanAndTail(int events, double exposure) {
    int cells = 20_000;
    double[] means = new double[cells];
    Arrays.fill(means, MEAN);
    var rng = new Rng(1, 0);
    SerialPrecision precision = new Times(new double[0]).precision(0, DEVIATION * DEVIATION);
    double[] draws =
        new TrueValues(counts(cells, 0, 1, events, exposure).get(1), means, precision)
            .draw(area -> rng);
    DoubleUnaryOperator likelihood = poisson(events, exposure);
    ToDoubleFunction<DoubleUnaryOperator> posteriorMean =
        function ->
            mean(
                    MEAN,
                    DEVIATION,
                    eta -> function.applyAsDouble(eta) * likelihood.applyAsDouble(eta))
                / mean(MEAN, DEVIATION, likelihood);
    double centre = posteriorMean.applyAsDouble(eta -> eta);
    for (int power = 1; power <= 4; power++) {
      int own = power;
      DoubleUnaryOperator moment = eta -> Math.pow(eta - centre, own);
      double variance = posteriorMean.applyAsDouble(eta -> Math.pow(eta - centre, 2 * own));
      assertEquals(
          posteriorMean.applyAsDouble(moment),
          Arrays.stream(draws).map(moment).average().orElseThrow(),
          4 * Math.sqrt(variance / cells));
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "0, 7", "0, 1000000", "1, 0.3", "1, 5000"})
  void replicatesHaveTheStatedMoments(int indicator, double scale) {
    Measurement measurement = counts(1, 0, (int) scale, 0, scale).get(indicator);
    var rng = new Rng(1, 0);
    Moments moments = measurement.moments(0, MEAN, 0.25);
    double[] standard =
        DoubleStream.generate(() -> measurement.draw(0, MEAN + 0.5 * rng.normal(), rng))
            .limit(20_000)
            .map(count -> (count - moments.mean()) / Math.sqrt(moments.variance()))
            .toArray();
    assertEquals(0, Vectors.mean(standard), 0.03);
    assertEquals(1, Vectors.dot(standard, standard, standard.length) / standard.length, 0.09);
  }
}
