package spatlatent.model.survey;

import java.nio.DoubleBuffer;
import java.util.Optional;
import spatlatent.cluster.MixingLikelihood;
import spatlatent.field.CarSteps;
import spatlatent.math.Rng;
import spatlatent.mcmc.IndependentDraws;

/** Exact draws from the prior of the survey model, whose thresholds' prior must be proper. */
final class SurveyPriorDraws implements IndependentDraws.Source {
  private final SurveyPrior prior;
  private final SurveyState state;
  private final Optional<CarSteps> fieldSteps;
  private final MixingLikelihood mixing;

  SurveyPriorDraws(SurveyPrior prior, SurveyData data) {
    this.prior = prior;
    state = new SurveyState(prior);
    fieldSteps = prior.mixing().field().map(CarSteps::new);
    mixing = new MixingLikelihood(data.mixingDesign(), state.mixing);
  }

  @Override
  public void draw(Rng rng, DoubleBuffer out) {
    // With no rows, the conjugate steps draw from the prior.
    new Regressions(state, prior.items()).draw(rng);
    for (double[] own : state.items.thresholds) {
      for (int cut = 1; cut < own.length; cut++) {
        own[cut] = own[cut - 1] - Math.log(1 - rng.uniform()) / prior.gapRate();
      }
    }
    state.mixing.drawPrior(fieldSteps, rng);
    if (prior.mixing().sparse()) {
      mixing.drawSizes(state.sizes, rng);
    }
    System.arraycopy(mixing.shares(), 0, state.shares, 0, state.shares.length);
    state.write(out);
  }
}
