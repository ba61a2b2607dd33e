package spatlatent.model.survey;

import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.allocation.FiniteMixture;
import spatlatent.allocation.PopulationShares;
import spatlatent.design.DesignAdjustment;
import spatlatent.design.SamplingWeights;
import spatlatent.latent.JointDensity;
import spatlatent.layout.Layout;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.IndependentDraws;
import spatlatent.mcmc.Model;
import spatlatent.mcmc.PosteriorDensity;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.CoefficientScale;
import spatlatent.model.survey.likelihood.ItemCoordinates;
import spatlatent.model.survey.likelihood.ItemTables;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.steps.SurveyConditions;
import spatlatent.model.survey.steps.SurveyPriorDraws;
import spatlatent.model.survey.steps.SurveySteps;

/** The mixture of factor analysers for mixed data of McParland et al. (2014). */
public final class SurveyModel implements FiniteMixture<SurveyChain> {
  /**
   * A row's tolerance in sampling, times the root of the number of rows. Most of the resulting
   * error in the log posterior is constant; the part that varies between draws measured about 0.01.
   */
  private static final double TOTAL_ERROR = 0.25;

  /** Small surveys are quick anyway, and get no looser a tolerance than this. */
  private static final double LOOSEST_TOLERANCE = 2e-3;

  /** Bounds the time and memory of a pass; a fit warns if that costs it accuracy. */
  private static final int MOST_NODES = 1500;

  private final SurveySpec spec;
  private final SurveyPrior prior;
  private final SurveyPrior searchPrior;
  private final SurveyData data;

  public SurveyModel(SurveySpec spec, NamedArrays arrays) {
    this.spec = spec;
    prior = SurveyPrior.from(spec, arrays);
    searchPrior =
        spec.augmented() ? SurveyPrior.from(spec, Math.min(1, spec.factors()), arrays) : prior;
    data = SurveyData.from(prior, arrays);
  }

  private SurveyModel(SurveyModel other, int components) {
    spec = other.spec;
    prior = other.prior.withComponents(components);
    searchPrior = other.searchPrior.withComponents(components);
    data = other.data;
  }

  /** Returns the posterior or, if the specification says so, the prior. */
  public static Model<?> of(SurveySpec spec, NamedArrays arrays) {
    var model = new SurveyModel(spec, arrays);
    if (spec.priorOnly()) {
      return new IndependentDraws(
          model.layout(), () -> new SurveyPriorDraws(model.prior, model.data));
    }
    return model.prior.mixing().allocation().samplerOf(model);
  }

  SurveyPrior prior() {
    return prior;
  }

  /** Returns the model whose mode the chains start from, which may have fewer factors. */
  SurveyPrior searchPrior() {
    return searchPrior;
  }

  SurveyData data() {
    return data;
  }

  public TraitAccuracy accuracy() {
    double tolerance = Math.min(LOOSEST_TOLERANCE, TOTAL_ERROR / Math.sqrt(data.rows()));
    // Rows that tie on a numeric answer have the same error from the spacing, which then adds up.
    double tied =
        prior.numericItems().isEmpty() ? patternTolerance(tolerance) : TOTAL_ERROR / data.rows();
    // Real rows stray further from their own means than a normal's would, as a rich household does
    // in a poor village. With one factor it costs few nodes to follow them.
    boolean strays = prior.traits().isPresent() && prior.factors() == 1;
    return new TraitAccuracy(
        strays ? tolerance * tolerance : tolerance, Math.min(tolerance, tied), MOST_NODES, true);
  }

  /**
   * Rows with equal answers have equal errors too. With one factor it costs few nodes to allow for
   * that.
   */
  private double patternTolerance(double otherwise) {
    double squares =
        IntStream.range(0, data.patterns()).mapToDouble(i -> data.size(i) * data.size(i)).sum();
    return prior.factors() == 1 ? TOTAL_ERROR / Math.sqrt(squares) : otherwise;
  }

  /** Returns what a design's adjustment needs of the posterior. */
  public static DesignAdjustment.Subject toAdjust(SurveySpec spec, NamedArrays arrays) {
    var model = new SurveyModel(spec, arrays);
    var state = new SurveyState(model.prior);
    var pass = new SurveyPass(model.data, state, model.accuracy());
    var shares = new PopulationShares(model.prior.mixing(), arrays);
    return new DesignAdjustment.Subject(
        state,
        new SurveyLikelihood(model.data, state, pass, new RotationConstraint(state, false)),
        () -> shares.measure(state.mixing, state.shares),
        0);
  }

  /** Several factors rotate, so that no normal distribution could follow their draws. */
  @Override
  public Optional<PosteriorDensity> density() {
    if (prior.factors() > 1) {
      return Optional.empty();
    }
    var state = new SurveyState(prior);
    var pass = new SurveyPass(data, state, accuracy());
    var coordinates =
        new ItemCoordinates(state, new RotationConstraint(state, false), CoefficientScale.DAMPED);
    return JointDensity.of(
        state, new SurveyLikelihood(data, state, pass, coordinates, (component, dim) -> false));
  }

  private SurveyConditions conditions() {
    return new SurveyConditions(data, prior, spec.augmented(), Thresholds.USUAL);
  }

  /** Returns what the data call for, whatever sampler the specification names. */
  public SurveyConditions chooseConditions(Thresholds thresholds) {
    return SurveyConditions.choose(data, prior, thresholds);
  }

  @Override
  public Layout layout() {
    return new SurveyState(prior).layout();
  }

  /**
   * The data hardly hold the loadings of a rare nominal level. While the step size is tuned, a
   * trajectory can then overshoot to loadings that need all the nodes allowed, and the tables keep
   * that size. Other surveys' tables stay small.
   */
  @Override
  public double warmupGrowth() {
    boolean overshoots =
        prior.factors() > 0
            && conditions().hasJointStep()
            && !conditions().itemsWithRareLevels().isEmpty();
    int nodes = ItemTables.capacityFor(prior.components() * MOST_NODES);
    return overshoots ? SurveyPass.numbersPerNode(data, prior) * nodes : 0;
  }

  @Override
  public SurveyChain newChain(Rng rng) {
    return newChain(prior.components(), rng);
  }

  @Override
  public SurveyChain newChain(int leading, Rng rng) {
    return new SurveyChain(this, new SurveySteps(conditions(), accuracy(), leading), rng);
  }

  @Override
  public SurveyModel withComponents(int components) {
    return new SurveyModel(this, components);
  }

  @Override
  public int parametersPerComponent() {
    return prior.dims() * (prior.factors() + 1)
        + prior.mixing().terms()
        + prior.factors() * prior.traits().variances().length;
  }

  @Override
  public SamplingWeights samplingWeights() {
    return data.weights();
  }
}
