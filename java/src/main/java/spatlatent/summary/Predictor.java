package spatlatent.summary;

import spatlatent.math.Intervals;
import spatlatent.math.NamedArrays;

/** A model's part in predicting some new rows. It sees the draws in batches, and then reports. */
public interface Predictor {
  /** Takes the next batch: whole "draws" end to end, unless the model names the parts it needs. */
  void observe(NamedArrays batch);

  /** Returns the numbers of an {@link Intervals.Request} for each result, row after row. */
  double[] summaries();

  /** Returns the log of the posterior predictive density of each row's given outcomes. */
  default double[] givenLogDensities() {
    throw new UnsupportedOperationException("this model does not weigh draws by given outcomes");
  }
}
