package spatlatent.model.partition.prediction;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.math.Intervals;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.StandardNormal;
import spatlatent.math.Table;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;
import spatlatent.model.partition.PartitionModel;
import spatlatent.observation.ErrorFamily;
import spatlatent.observation.Limits;
import spatlatent.observation.MeasuredRows;
import spatlatent.observation.Measurement;
import spatlatent.observation.Recorder;
import spatlatent.summary.Averages;
import spatlatent.summary.Feature;
import spatlatent.summary.Predictor;
import spatlatent.threads.Workers;

/**
 * Posterior means and intervals for new rows, from draws that arrive in batches. Where outcomes are
 * given, each draw counts by their density under it.
 */
public final class PartitionPredictor implements Predictor {
  /** Its multiples, modulo 1, spread more evenly than those of any other number. */
  private static final double GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

  private final Feature feature;
  private final int width;
  private final List<PredictiveMixture.Row> rows;
  private final NamedArrays query;
  private final Intervals.Request intervals;
  private final Optional<Averages> averages;
  private final Recorder recorder;
  private final Table scales;
  private final int fittedSites;
  private final List<Rng> generators = new ArrayList<>();

  /** By thread, any rows whose outcomes weigh the draws and are not all exact. */
  private final List<MeasuredRows> held;

  private final int results;
  private final int targets;
  private final List<PredictiveMixture> predictives;

  /** By draw and row. */
  private final double[][] logWeights;

  /** By draw, and then row and result: expected values, and values whose spread is the interval. */
  private final double[][] expected;

  private final double[][] sampled;
  private int observed;

  /**
   * Reads each new row's "site", "regressors", any "offsets" and "given" outcomes; the new sites'
   * "fieldAreas", if the field is on a graph; the "targets"; the numbers of "results" a row,
   * "draws" and "threads"; the {@link Intervals.Request}; any "scales" of counts; any "held" {@link
   * Measurement}s; and any "lower" and "upper" bounds or "points", which lie end to end. Any {@link
   * Averages} need a "siteKeys" for each new site, and replicates a {@link Recorder}.
   */
  public PartitionPredictor(PartitionModel model, Feature feature, NamedArrays query) {
    this.feature = feature;
    this.query = query;
    width = model.width();
    int[] sites = query.integers("site");
    Table regressors = query.table("regressors", sites.length);
    Table offsets = model.data().offsets(query, sites.length);
    Table given = query.table("given", sites.length);
    int[] wanted = query.integers("targets");
    rows =
        IntStream.range(0, sites.length)
            .mapToObj(
                row ->
                    PredictiveMixture.Row.of(
                        sites[row], regressors.row(row), offsets.row(row), given.row(row), wanted))
            .toList();
    results = (int) query.scalar("results");
    targets = query.get("targets").length;
    averages = Averages.from(query);
    recorder = Recorder.from(query, model.data().outcomes);
    fittedSites = model.data().sites();
    var newSites =
        KrigedField.NewSites.of(
            model,
            query.has("fieldAreas") ? query.integers("fieldAreas") : new int[0],
            averages.isPresent());
    predictives =
        IntStream.range(0, (int) query.scalar("threads"))
            .mapToObj(thread -> new PredictiveMixture(model, newSites, query.integers("targets")))
            .toList();
    intervals = Intervals.Request.from(query);
    scales = Measurement.scalesFrom(query, sites.length, targets);
    held = query.has("held.outcomes") ? heldRows(model.data().limits) : List.of();
    int draws = averages.isPresent() ? 0 : (int) query.scalar("draws");
    logWeights = new double[draws][sites.length];
    expected = new double[draws][sites.length * results];
    sampled = new double[draws][sites.length * results];
  }

  private List<MeasuredRows> heldRows(Limits limits) {
    List<Measurement> measurements = Measurement.from(query.within("held"), rows.size());
    return Stream.generate(() -> new MeasuredRows(measurements, limits, ErrorFamily.LATENT))
        .limit(predictives.size())
        .toList();
  }

  @Override
  public void observe(NamedArrays batch) {
    double[] draws = batch.get("draws");
    generators.addAll(Predictor.generators(batch));
    int count = draws.length / width;
    int threads = predictives.size();
    Workers.run(
        threads,
        threads,
        thread -> {
          for (int i = thread * count / threads; i < (thread + 1) * count / threads; i++) {
            predictives.get(thread).read(DoubleBuffer.wrap(draws, i * width, width));
            if (averages.isPresent()) {
              averages.get().add(observed + i, drawn(predictives.get(thread), observed + i));
            } else {
              evaluate(thread, observed + i);
            }
          }
        });
    observed += count;
  }

  /** Returns a draw of every row's results, by row first. Given outcomes do not weigh the draws. */
  private double[] drawn(PredictiveMixture predictive, int draw) {
    double[] values = new double[rows.size() * results];
    for (int row = 0; row < rows.size(); row++) {
      Workers.stopIfCancelled();
      predictive.locate(rows.get(row));
      double[] truths =
          feature == Feature.REPLICATE ? predictive.draw(generators.get(draw)) : values;
      for (int result = 0; result < results; result++) {
        values[result * rows.size() + row] =
            feature == Feature.REPLICATE
                ? recorder.draw(
                    result, scales.get(row, result), truths[result], generators.get(draw))
                : drawnExpectation(predictive, row, result, draw);
      }
    }
    return values;
  }

  /** A new site's cluster depends only on the site and the draw, so that calls agree on it. */
  private double drawnExpectation(PredictiveMixture predictive, int row, int result, int draw) {
    int newSite = rows.get(row).site() - fittedSites;
    if (newSite < 0 || feature != Feature.MEAN) {
      return expectation(predictive, row, result);
    }
    long key = Double.doubleToLongBits(query.get("siteKeys")[newSite]);
    var variates = new SplittableRandom(new SplittableRandom(key).nextLong() + draw);
    return predictive.sample(result, false, variates.nextDouble(), variates.nextGaussian());
  }

  private void evaluate(int thread, int draw) {
    PredictiveMixture predictive = predictives.get(thread);
    // Evenly spread variates that all rows share give steadier intervals and smoother maps.
    double uniform = (draw + 0.5) * Math.sqrt(2) % 1;
    double normal = StandardNormal.quantile((draw + 0.5) * GOLDEN_RATIO % 1);
    for (int row = 0; row < rows.size(); row++) {
      Workers.stopIfCancelled();
      logWeights[draw][row] = predictive.locate(rows.get(row));
      if (!held.isEmpty()) {
        logWeights[draw][row] += predictive.logDensity(held.get(thread), row);
      }
      for (int result = 0; result < results; result++) {
        double value = expectation(predictive, row, result);
        expected[draw][row * results + result] = value;
        sampled[draw][row * results + result] =
            feature == Feature.OBSERVATION || feature == Feature.MEAN
                ? predictive.sample(result, feature == Feature.OBSERVATION, uniform, normal)
                : value;
      }
    }
  }

  private double expectation(PredictiveMixture predictive, int row, int result) {
    return switch (feature) {
      case OBSERVATION, MEAN, OWN_MEAN -> predictive.mean(result);
      case PROBABILITY ->
          predictive.probability(scales.row(row), query.get("lower"), query.get("upper"));
      case REPLICATE, SHARE -> throw new IllegalArgumentException(feature + " is no expectation");
      case DENSITY ->
          predictive.density(
              Arrays.copyOfRange(query.get("points"), result * targets, (result + 1) * targets));
    };
  }

  @Override
  public double[] summaries() {
    if (averages.isPresent()) {
      return averages.get().totals();
    }
    double[] out = new double[rows.size() * results * intervals.width()];
    Workers.inRanges(
        rows.size(),
        predictives.size(),
        (from, to) -> {
          DoubleBuffer own = DoubleBuffer.wrap(out).position(from * results * intervals.width());
          for (int row = from; row < to; row++) {
            Workers.stopIfCancelled();
            summarise(row, own);
          }
        });
    return out;
  }

  private void summarise(int row, DoubleBuffer out) {
    double[] weights = column(logWeights, row);
    double largest = Vectors.largest(weights, weights.length);
    Arrays.setAll(weights, draw -> Tabulated.exp(weights[draw] - largest));
    Vectors.scale(1 / Vectors.sum(weights, 0, weights.length), weights, weights, weights.length);
    for (int at = row * results; at < (row + 1) * results; at++) {
      intervals.write(at, resampled(column(sampled, at), weights), out);
      out.put(
          out.position() - intervals.width(),
          Vectors.dot(weights, column(expected, at), weights.length));
    }
  }

  private static double[] column(double[][] byDraw, int at) {
    double[] values = new double[byDraw.length];
    Arrays.setAll(values, draw -> byDraw[draw][at]);
    return values;
  }

  @Override
  public double[] givenLogDensities() {
    double[] result = new double[rows.size()];
    Arrays.setAll(
        result,
        row ->
            Vectors.logSumExp(column(logWeights, row))
                - Math.log(observed)
                - 0.5 * rows.get(row).given().length * StandardNormal.LOG_TWO_PI);
    return result;
  }

  /** Resamples systematically, which changes nothing if the weights are equal. */
  private static double[] resampled(double[] values, double[] weights) {
    double[] out = new double[values.length];
    double cumulative = weights[0];
    for (int i = 0, source = 0; i < out.length; i++) {
      while (cumulative < (i + 0.5) / out.length && source < out.length - 1) {
        cumulative += weights[++source];
      }
      out[i] = values[source];
    }
    return out;
  }
}
