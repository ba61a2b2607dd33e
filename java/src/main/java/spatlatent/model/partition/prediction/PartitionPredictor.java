package spatlatent.model.partition.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.graph.SiteSearch;
import spatlatent.math.Intervals;
import spatlatent.math.NamedArrays;
import spatlatent.math.StandardNormal;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.model.partition.PartitionModel;
import spatlatent.model.partition.data.PartitionData;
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
  private final int[] sites;
  private final Table regressors;
  private final Table offsets;
  private final Table given;
  private final NamedArrays query;
  private final int results;
  private final int targets;
  private final List<PredictiveMixture> predictives;

  /** Indexed by row and draw. */
  private final double[][] logWeights;

  /** Indexed by row, result and draw: expected values, and values whose spread is the interval. */
  private final double[][][] expected;

  private final double[][][] sampled;
  private int observed;

  /**
   * Reads each new row's "site", "regressors", any "offsets" and "given" outcomes; the new sites'
   * "fieldAreas", if the field is on a graph; the "targets"; the numbers of "results" a row,
   * "draws" and "threads"; the intervals' "probability"; and any "lower" and "upper" bounds or
   * "points", which lie end to end.
   */
  public PartitionPredictor(PartitionModel model, Feature feature, NamedArrays query) {
    this.feature = feature;
    this.query = query;
    width = model.width();
    sites = query.integers("site");
    regressors = query.table("regressors", sites.length);
    offsets = model.data().offsets(query, sites.length);
    given = query.table("given", sites.length);
    results = (int) query.scalar("results");
    targets = query.get("targets").length;
    var newSites =
        new KrigedField.NewSites(
            neighbours(model), query.has("fieldAreas") ? query.integers("fieldAreas") : new int[0]);
    predictives =
        IntStream.range(0, (int) query.scalar("threads"))
            .mapToObj(thread -> new PredictiveMixture(model, newSites, query.integers("targets")))
            .toList();
    int draws = (int) query.scalar("draws");
    logWeights = new double[sites.length][draws];
    expected = new double[sites.length][results][draws];
    sampled = new double[sites.length][results][draws];
  }

  private static int[][] neighbours(PartitionModel model) {
    PartitionData data = model.data();
    if (model.spec().neighbours() == 0) {
      return new int[0][];
    }
    SiteSearch search = SiteSearch.among(data.locations, data.sites());
    return IntStream.range(data.sites(), data.locations.count())
        .mapToObj(site -> search.nearest(site, model.spec().neighbours()))
        .toArray(int[][]::new);
  }

  @Override
  public void observe(NamedArrays batch) {
    double[] draws = batch.get("draws");
    int count = draws.length / width;
    int threads = predictives.size();
    Workers.run(
        threads,
        threads,
        thread -> {
          for (int i = thread * count / threads; i < (thread + 1) * count / threads; i++) {
            predictives.get(thread).read(DoubleBuffer.wrap(draws, i * width, width));
            evaluate(predictives.get(thread), observed + i);
          }
        });
    observed += count;
  }

  private void evaluate(PredictiveMixture predictive, int draw) {
    // Evenly spread variates that all rows share give steadier intervals and smoother maps.
    double uniform = (draw + 0.5) * Math.sqrt(2) % 1;
    double normal = StandardNormal.quantile((draw + 0.5) * GOLDEN_RATIO % 1);
    for (int row = 0; row < sites.length; row++) {
      Workers.stopIfCancelled();
      logWeights[row][draw] =
          predictive.locate(sites[row], regressors.row(row), offsets.row(row), given, row);
      for (int result = 0; result < results; result++) {
        double value = expectation(predictive, result);
        expected[row][result][draw] = value;
        sampled[row][result][draw] =
            feature == Feature.OBSERVATION || feature == Feature.MEAN
                ? predictive.sample(result, feature == Feature.OBSERVATION, uniform, normal)
                : value;
      }
    }
  }

  private double expectation(PredictiveMixture predictive, int result) {
    return switch (feature) {
      case OBSERVATION, MEAN -> predictive.mean(result);
      case PROBABILITY -> predictive.probability(query.get("lower"), query.get("upper"));
      case DENSITY ->
          predictive.density(
              Arrays.copyOfRange(query.get("points"), result * targets, (result + 1) * targets));
    };
  }

  @Override
  public double[] summaries() {
    DoubleBuffer out = DoubleBuffer.allocate(sites.length * results * Intervals.WIDTH);
    for (int row = 0; row < sites.length; row++) {
      Workers.stopIfCancelled();
      double total = Vectors.logSumExp(logWeights[row]);
      double[] weights = Arrays.stream(logWeights[row]).map(log -> Math.exp(log - total)).toArray();
      for (int result = 0; result < results; result++) {
        Intervals.write(resampled(sampled[row][result], weights), query.scalar("probability"), out);
        double mean = Vectors.dot(weights, expected[row][result], weights.length);
        out.put(out.position() - Intervals.WIDTH, mean);
      }
    }
    return out.array();
  }

  @Override
  public double[] givenLogDensities() {
    double[] result = new double[sites.length];
    Arrays.setAll(
        result,
        row ->
            Vectors.logSumExp(logWeights[row])
                - Math.log(observed)
                - 0.5 * given.observed(row).length * StandardNormal.LOG_TWO_PI);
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
