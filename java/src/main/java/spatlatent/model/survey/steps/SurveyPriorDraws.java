package spatlatent.model.survey.steps;

import spatlatent.allocation.EffectSteps;
import spatlatent.allocation.MixingPriorDraws;
import spatlatent.layout.ModelState;
import spatlatent.math.Rng;
import spatlatent.mcmc.IndependentDraws;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemRegressions;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;

/** Exact draws from the prior of the survey model, whose thresholds' prior must be proper. */
public final class SurveyPriorDraws implements IndependentDraws.Source {
  private final SurveyPrior prior;
  private final SurveyState state;
  private final MixingPriorDraws mixing;
  private final EffectSteps traitEffects;

  public SurveyPriorDraws(SurveyPrior prior, SurveyData data) {
    this.prior = prior;
    state = new SurveyState(prior);
    mixing = new MixingPriorDraws(data.mixingRegressors(), state.mixing);
    traitEffects = prior.traits().effectSteps();
  }

  @Override
  public ModelState state() {
    return state;
  }

  @Override
  public void draw(Rng rng) {
    // With no rows, the conjugate steps draw from the prior.
    new ItemRegressions(state, prior.items()).draw(rng);
    for (double[] own : state.items.thresholds) {
      for (int cut = 1; cut < own.length; cut++) {
        own[cut] = own[cut - 1] - Math.log(1 - rng.uniform()) / prior.gapRate();
      }
    }
    mixing.draw(state.shares, state.sizes, rng);
    state.traits.drawPrior(component -> true, traitEffects, rng);
    prior.dif().draw(state.dif, rng);
  }
}
