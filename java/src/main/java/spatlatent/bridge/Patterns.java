package spatlatent.bridge;

import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.prediction.PatternCounts;

/** A survey model's {@link PatternCounts}, for draws that R streams past in batches. */
public final class Patterns extends Held<PatternCounts> {
  public Patterns(Inputs inputs, int patterns) {
    super(() -> new PatternCounts(inputs.specification(SurveySpec.class), inputs.take(), patterns));
  }

  public Job expected(double[] draws, double[] probabilities) {
    return new Job(() -> content().expected(draws, probabilities));
  }

  public Job replicated(double[] draws, double[] probabilities, double[] seeds) {
    return new Job(() -> content().replicated(draws, probabilities, seeds));
  }
}
