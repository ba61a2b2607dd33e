package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.Optional;
import spatlatent.cluster.MixingLikelihood;
import spatlatent.field.CarSteps;
import spatlatent.math.Rng;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.Model;

/** The prior of the spatial mixture, drawn exactly and independently at each iteration. */
record PriorDraws(MixturePrior prior, MixtureData data) implements Model<Chain> {

  @Override
  public int width() {
    return new MixtureState(prior).width();
  }

  @Override
  public Chain newChain(Rng rng) {
    return new PriorChain(rng);
  }

  private final class PriorChain implements Chain {
    private final Rng rng;
    private final MixtureState state = new MixtureState(prior);
    private final Optional<CarSteps> fieldSteps = prior.field().map(CarSteps::new);
    private final Optional<CarSteps> mixingSteps = prior.mixing().field().map(CarSteps::new);
    private final MixingLikelihood mixing =
        new MixingLikelihood(data.mixingDesign(), state.mixing());

    PriorChain(Rng rng) {
      this.rng = rng;
    }

    @Override
    public void start(double[] given) {
      step();
    }

    @Override
    public void step() {
      for (Component component : state.components()) {
        component.setErrors(prior.errors().draw(rng));
        for (int j = 0; j < prior.outcomes(); j++) {
          prior.coefficients().get(j).draw(component.means().predictor(j).terms(), rng);
        }
        component
            .means()
            .field()
            .ifPresent(field -> fieldSteps.orElseThrow().drawPrior(field, rng));
      }
      state.mixing().drawPrior(mixingSteps, rng);
    }

    @Override
    public void write(DoubleBuffer draw) {
      System.arraycopy(mixing.shares(), 0, state.shares(), 0, prior.components());
      state.write(draw);
    }

    @Override
    public void read(DoubleBuffer draw) {
      state.read(draw);
    }

    @Override
    public double modeScore() {
      return 0;
    }
  }
}
