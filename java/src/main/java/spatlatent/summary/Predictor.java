package spatlatent.summary;

import java.util.Arrays;
import java.util.List;
import spatlatent.math.Intervals;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/** A model's part in predicting some new rows. It sees the draws in batches, and then reports. */
public interface Predictor {
  /** Takes the next batch: whole "draws" end to end, unless the model names the parts it needs. */
  void observe(NamedArrays batch);

  /**
   * Returns the totals of the query's {@link Averages} if it has any, and otherwise the numbers of
   * an {@link Intervals.Request} for each result, row after row.
   */
  double[] summaries();

  /** Returns a generator for each of a batch's "seeds", if it has any. */
  static List<Rng> generators(NamedArrays batch) {
    double[] seeds = batch.has("seeds") ? batch.get("seeds") : new double[0];
    return Arrays.stream(seeds).mapToObj(seed -> new Rng((long) seed, 0)).toList();
  }

  /** Returns the log of the posterior predictive density of each row's given outcomes. */
  default double[] givenLogDensities() {
    throw new UnsupportedOperationException("this model does not weigh draws by given outcomes");
  }
}
