package spatlatent.model.mixture.steps;

import spatlatent.allocation.MixingPriorDraws;
import spatlatent.layout.ModelState;
import spatlatent.math.Rng;
import spatlatent.mcmc.IndependentDraws;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;

/** Exact draws from the prior of the spatial mixture. */
public final class MixturePriorDraws implements IndependentDraws.Source {
  private final MixtureState state;
  private final ComponentSteps components;
  private final MixingPriorDraws mixing;

  public MixturePriorDraws(MixturePrior prior, MixtureData data) {
    state = new MixtureState(prior);
    components = new ComponentSteps(prior);
    mixing = new MixingPriorDraws(data.mixingRegressors(), state.mixing());
  }

  @Override
  public ModelState state() {
    return state;
  }

  @Override
  public void draw(Rng rng) {
    state.components().forEach(component -> components.drawPrior(component, rng));
    mixing.draw(state.shares(), state.sizes(), rng);
  }
}
