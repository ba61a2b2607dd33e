package spatlatent.bridge;

import spatlatent.summary.Feature;
import spatlatent.summary.Predictor;

/** Any model's predictions for some rows, from stored draws that R streams past in batches. */
public final class Predictions extends Held<Predictor> {
  /**
   * Takes the model, the name of a {@link Feature}, and the new rows with what is asked of them.
   */
  public Predictions(Inputs model, String feature, Inputs query) {
    super(() -> Models.predictor(model, Feature.valueOf(feature), query.take()));
  }

  public Job observe(Inputs batch) {
    return Job.without(() -> content().observe(batch.take()));
  }

  public Job summaries() {
    return new Job(() -> content().summaries());
  }

  public Job givenLogDensities() {
    return new Job(() -> content().givenLogDensities());
  }
}
