package spatlatent.model.survey.steps;

import java.util.Arrays;
import spatlatent.layout.Values;
import spatlatent.math.Rng;
import spatlatent.mcmc.Move;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * Lets a step that draws labels or nodes serve under sampling weights. Such a step needs whole
 * rows, so it runs on each pattern's {@link SurveyData#copies}. If it is reversible for that
 * posterior, then the part of the likelihood that rounding left out is its Metropolis ratio.
 */
final class WeightCorrection {
  private final SurveyData data;
  private final SurveyPass pass;
  private final Values coefficients;

  WeightCorrection(SurveyData data, SurveyState state, SurveyPass pass) {
    this.data = data;
    this.pass = pass;
    coefficients =
        Values.of(
            Arrays.stream(state.items.coefficients)
                .flatMap(Arrays::stream)
                .toArray(double[][]::new));
  }

  /** Takes a reversible step that moves only the items' coefficients. */
  Move apply(Runnable step, Rng rng) {
    if (!data.isWeighted()) {
      step.run();
      return Move.NONE;
    }
    double[] saved = coefficients.get().clone();
    double before = logRemainder();
    step.run();
    if (Arrays.equals(saved, coefficients.get())) {
      return Move.NONE;
    }
    boolean accepted = Math.log(rng.uniform()) < logRemainder() - before;
    if (!accepted) {
      coefficients.set(saved);
    }
    return Move.of(accepted);
  }

  private double logRemainder() {
    return pass.totalLogLikelihood(pattern -> data.size(pattern) - data.copies(pattern));
  }
}
