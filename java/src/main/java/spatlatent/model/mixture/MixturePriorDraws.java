package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.Optional;
import spatlatent.cluster.MixingLikelihood;
import spatlatent.field.CarSteps;
import spatlatent.math.Rng;
import spatlatent.mcmc.IndependentDraws;

/** Exact draws from the prior of the spatial mixture. */
final class MixturePriorDraws implements IndependentDraws.Source {
  private final MixturePrior prior;
  private final MixtureState state;
  private final ComponentSteps components;
  private final Optional<CarSteps> mixingSteps;
  private final MixingLikelihood mixing;

  MixturePriorDraws(MixturePrior prior, MixtureData data) {
    this.prior = prior;
    state = new MixtureState(prior);
    components = new ComponentSteps(prior);
    mixingSteps = prior.mixing().field().map(CarSteps::new);
    mixing = new MixingLikelihood(data.mixingDesign(), state.mixing());
  }

  @Override
  public void draw(Rng rng, DoubleBuffer out) {
    state.components().forEach(component -> components.drawPrior(component, rng));
    state.mixing().drawPrior(mixingSteps, rng);
    if (prior.mixing().sparse()) {
      mixing.drawSizes(state.sizes(), rng);
    }
    System.arraycopy(mixing.shares(), 0, state.shares(), 0, prior.components());
    state.write(out);
  }
}
