package spatlatent.model.survey.steps;

import java.util.stream.IntStream;
import spatlatent.allocation.GroupEffectSteps;
import spatlatent.math.Rng;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.SurveyState;

/** The {@link GroupEffectSteps} of a survey's sampling units, with the traits integrated out. */
public final class UnitEffectStep {
  private final int patterns;
  private final int components;
  private final int leading;
  private final SurveyPass pass;
  private final GroupEffectSteps steps;

  /** Takes the number of leading components, whose effects it moves. */
  public UnitEffectStep(SurveyData data, SurveyState state, SurveyPass pass, int leading) {
    this.leading = leading;
    this.pass = pass;
    patterns = data.patterns();
    components = state.prior.components();
    double[] sizes = IntStream.range(0, patterns).mapToDouble(data::size).toArray();
    steps =
        new GroupEffectSteps(
            state.mixing, data.regressorsOfPatterns(), data.unitsOfPatterns(), sizes);
  }

  public void update(Rng rng) {
    pass.prepare(false);
    for (int pattern = 0; pattern < patterns; pattern++) {
      pass.weigh(pattern);
      for (int k = 0; k < components; k++) {
        steps.setLikelihood(pattern, k, pass.membership(k) / pass.weight(k));
      }
    }
    steps.update(leading, rng);
  }
}
