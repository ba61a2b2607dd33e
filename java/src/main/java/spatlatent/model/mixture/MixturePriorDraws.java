package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import spatlatent.cluster.MixingPriorDraws;
import spatlatent.math.Rng;
import spatlatent.mcmc.IndependentDraws;

/** Exact draws from the prior of the spatial mixture. */
final class MixturePriorDraws implements IndependentDraws.Source {
  private final MixtureState state;
  private final ComponentSteps components;
  private final MixingPriorDraws mixing;

  MixturePriorDraws(MixturePrior prior, MixtureData data) {
    state = new MixtureState(prior);
    components = new ComponentSteps(prior);
    mixing = new MixingPriorDraws(data.mixingDesign(), state.mixing());
  }

  @Override
  public void draw(Rng rng, DoubleBuffer out) {
    state.components().forEach(component -> components.drawPrior(component, rng));
    mixing.draw(state.shares(), state.sizes(), rng);
    state.write(out);
  }
}
