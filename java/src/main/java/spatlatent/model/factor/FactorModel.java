package spatlatent.model.factor;

import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.mcmc.IndependentDraws;
import spatlatent.mcmc.Model;

/** The spatial factor model of Hogan and Tchernis (2004). */
public final class FactorModel implements Model<FactorChain> {
  private final FactorPrior prior;
  private final FactorData data;
  private final Table principalLoadings;

  private FactorModel(FactorPrior prior, FactorData data, Table principalLoadings) {
    this.prior = prior;
    this.data = data;
    this.principalLoadings = principalLoadings;
  }

  /** Returns the posterior or, if the specification says so, the prior. */
  public static Model<?> of(FactorSpec spec, NamedArrays arrays) {
    FactorPrior prior = FactorPrior.from(spec, arrays);
    var data = new FactorData(arrays);
    var model = new FactorModel(prior, data, arrays.table("principalLoadings", prior.indicators()));
    return spec.priorOnly()
        ? new IndependentDraws(model.width(), () -> new FactorPriorDraws(prior, data))
        : model;
  }

  @Override
  public int width() {
    return new FactorState(prior, data).width();
  }

  @Override
  public FactorChain newChain(Rng rng) {
    return new FactorChain(prior, data, principalLoadings, rng);
  }
}
