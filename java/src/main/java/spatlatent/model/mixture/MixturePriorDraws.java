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
  private final Optional<CarSteps> fieldSteps;
  private final Optional<CarSteps> mixingSteps;
  private final MixingLikelihood mixing;

  MixturePriorDraws(MixturePrior prior, MixtureData data) {
    this.prior = prior;
    state = new MixtureState(prior);
    fieldSteps = prior.field().map(CarSteps::new);
    mixingSteps = prior.mixing().field().map(CarSteps::new);
    mixing = new MixingLikelihood(data.mixingDesign(), state.mixing());
  }

  @Override
  public void draw(Rng rng, DoubleBuffer out) {
    for (Component component : state.components()) {
      component.setErrors(prior.errors().draw(rng));
      for (int j = 0; j < prior.outcomes(); j++) {
        prior.coefficients().get(j).draw(component.means().predictor(j).terms(), rng);
      }
      component.means().field().ifPresent(field -> fieldSteps.orElseThrow().drawPrior(field, rng));
    }
    state.mixing().drawPrior(mixingSteps, rng);
    System.arraycopy(mixing.shares(), 0, state.shares(), 0, prior.components());
    state.write(out);
  }
}
