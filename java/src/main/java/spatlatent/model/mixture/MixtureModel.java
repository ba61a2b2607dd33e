package spatlatent.model.mixture;

import java.util.Optional;
import spatlatent.allocation.FiniteMixture;
import spatlatent.allocation.PopulationShares;
import spatlatent.design.DesignAdjustment;
import spatlatent.design.SamplingWeights;
import spatlatent.latent.JointDensity;
import spatlatent.layout.Layout;
import spatlatent.math.Covariance;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.IndependentDraws;
import spatlatent.mcmc.Model;
import spatlatent.mcmc.PosteriorDensity;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.likelihood.MarginalLikelihood;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.model.mixture.steps.MixturePriorDraws;
import spatlatent.model.mixture.steps.MixtureSteps;
import spatlatent.model.mixture.steps.StartSearch;

/** The multivariate spatial mixture of Neelon, Gelfand and Miranda (2014). */
public final class MixtureModel implements FiniteMixture<MixtureChain> {
  private final MixturePrior prior;
  private final MixtureData data;
  private final StartSearch.LeastSquares pooledFit;
  private final Layout layout;

  private MixtureModel(MixturePrior prior, MixtureData data, StartSearch.LeastSquares pooledFit) {
    this.prior = prior;
    this.data = data;
    this.pooledFit = pooledFit;
    layout = new MixtureState(prior).layout();
  }

  /** Returns the posterior or, if the specification says so, the prior. */
  public static Model<?> of(MixtureSpec spec, NamedArrays arrays) {
    MixturePrior prior = MixturePrior.from(spec, arrays);
    MixtureData data = new MixtureData(arrays);
    var pooledFit =
        new StartSearch.LeastSquares(
            arrays.table("pooledCoefficients", prior.terms()), arrays.get("pooledVariances"));
    var model = new MixtureModel(prior, data, pooledFit);
    if (spec.priorOnly()) {
      return new IndependentDraws(model.layout(), () -> new MixturePriorDraws(prior, data));
    }
    return prior.mixing().allocation().samplerOf(model);
  }

  /** Returns what a design's adjustment needs of the posterior. */
  public static DesignAdjustment.Subject toAdjust(MixtureSpec spec, NamedArrays arrays) {
    MixturePrior prior = MixturePrior.from(spec, arrays);
    var data = new MixtureData(arrays);
    var state = new MixtureState(prior);
    var likelihood = new MarginalLikelihood(prior, data, state, RowPass.of(data, state));
    var shares = new PopulationShares(prior.mixing(), arrays);
    return new DesignAdjustment.Subject(
        state,
        likelihood,
        () -> shares.measure(state.mixing(), state.shares()),
        prior.components() == 1 && prior.isNormal() && state.fields().isEmpty()
            ? prior.outcomes() * prior.terms()
            : 0);
  }

  @Override
  public Optional<PosteriorDensity> density() {
    var state = new MixtureState(prior);
    return JointDensity.of(
        state, new MarginalLikelihood(prior, data, state, RowPass.of(data, state)));
  }

  /** Each score factorises the metric. */
  @Override
  public int scoresPerRound() {
    return USUAL_SCORES_PER_ROUND
        / (MixtureSteps.hasCostlyMetric(prior, data, Thresholds.USUAL) ? 3 : 1);
  }

  @Override
  public Layout layout() {
    return layout;
  }

  @Override
  public MixtureChain newChain(Rng rng) {
    return newChain(prior.components(), rng);
  }

  @Override
  public MixtureChain newChain(int leading, Rng rng) {
    return new MixtureChain(
        MixtureSteps.of(prior, data, Thresholds.USUAL, leading), pooledFit, rng);
  }

  @Override
  public MixtureModel withComponents(int components) {
    return new MixtureModel(prior.withComponents(components), data, pooledFit);
  }

  @Override
  public int parametersPerComponent() {
    int outcomes = prior.outcomes();
    return outcomes * prior.terms()
        + Covariance.width(outcomes, prior.errors().diagonal())
        + prior.shape().skewnessVariance().length
        + prior.mixing().terms();
  }

  @Override
  public SamplingWeights samplingWeights() {
    return data.weights();
  }
}
