package spatlatent.model.mixture;

import java.util.List;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.IndependentDraws;
import spatlatent.mcmc.Model;

/** The multivariate spatial mixture of Neelon, Gelfand and Miranda (2014). */
public final class MixtureModel implements Model<MixtureChain> {
  private final MixturePrior prior;
  private final MixtureData data;
  private final StartSearch.LeastSquares pooledFit;
  private final int width;

  private MixtureModel(MixturePrior prior, MixtureData data, NamedArrays arrays) {
    this.prior = prior;
    this.data = data;
    pooledFit =
        new StartSearch.LeastSquares(
            arrays.table("pooledCoefficients", prior.terms()), arrays.get("pooledVariances"));
    width = new MixtureState(prior).width();
  }

  /** Returns the posterior or, if the specification says so, the prior. */
  public static Model<?> of(MixtureSpec spec, NamedArrays arrays) {
    MixturePrior prior = MixturePrior.from(spec, arrays);
    MixtureData data = new MixtureData(arrays);
    var model = new MixtureModel(prior, data, arrays);
    return spec.priorOnly()
        ? new IndependentDraws(model.width(), () -> new MixturePriorDraws(prior, data))
        : model;
  }

  @Override
  public int width() {
    return width;
  }

  @Override
  public MixtureChain newChain(Rng rng) {
    return new MixtureChain(prior, data, pooledFit, rng);
  }

  /**
   * With three or more components the prior depends on which is the reference, so chains must agree
   * on it before they are kept. It is the one that will be reported first.
   */
  @Override
  public void align(List<MixtureChain> chains, MixtureChain leader) {
    leader.sortComponents();
    chains.stream().filter(chain -> !chain.equals(leader)).forEach(c -> c.matchComponents(leader));
  }
}
