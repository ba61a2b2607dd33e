package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import spatlatent.allocation.LiveMixture;
import spatlatent.allocation.MixingSteps;
import spatlatent.latent.JointStep;
import spatlatent.latent.NonCentredLikelihood;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.CycleCount;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.TrajectoryReach;
import spatlatent.mcmc.Tunable;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;

/** One chain's state, with the steps that a {@link SurveyPlan} may list and all that they share. */
public final class SurveySteps implements Tunable {
  /**
   * Rare answers leave some directions much wider than the metric says. This gives the others three
   * quarters of an orbit; a half or a whole one would keep their distance from the centre.
   */
  private static final double REACH = 2.6;

  /**
   * Latent classes that overlap lie on long curved ridges, so warm-up may lengthen their
   * trajectories up to this. With traits, the widest directions are those that slice steps cross.
   */
  private static final double MOST_CLASS_REACH = 12;

  /**
   * An {@link ItemTraitMetric} knows only each block's spread given the others, which is narrow.
   */
  private static final double AUGMENTED_REACH = 9;

  /** Where factor analysis steps make the long moves more cheaply, this is enough. */
  private static final double ANALYSED_REACH = 3;

  /** The look-ups of a cycle that takes far longer than storing and judging its draw. */
  private static final double AMPLE_LOOK_UPS = 25_000;

  /** A latent coordinate's tables cost about as much as this many. */
  private static final double LOOK_UPS_PER_COORDINATE = 100;

  /** Each factor multiplies them by about this. */
  private static final double LOOK_UPS_PER_FACTOR = 10;

  /**
   * Measuring the information costs dozens of gradients, so warm-up does it this seldom, and in a
   * large survey half as often.
   */
  private static final int OBSERVATION_INTERVAL = 25;

  /** An augmented row's traits only start from the quadrature, so it can be coarse. */
  private static final TraitAccuracy ROUGH = new TraitAccuracy(0.03, 1000);

  private final SurveyConditions conditions;
  private final SurveyData data;
  private final SurveyState state;
  private final int leading;
  private final SurveyPass pass;
  private final CycleCount cycles;
  private final RotationConstraint rotation;
  private final LabelConstraint order;
  private final MixingSteps mixing;
  private final NodeSteps nodes;
  private final RareResponseStep rareResponses;
  private final Optional<RareLevelStep> rareLevels;
  private final Optional<CommonShiftStep> shifts;
  private final Optional<UnitEffectStep> units;
  private final SurveyLikelihood likelihood;
  private final Optional<JointStep> joint;
  private final Optional<AugmentedRows> rows;
  private final Optional<FactorAnalysisStep> factorAnalysis;

  /** A mode's mass counts the units' effects, though the Hamiltonian step leaves them out. */
  private final Optional<JointStep> scorer;

  /** Takes the number of leading components that have tuned steps. */
  public SurveySteps(SurveyConditions conditions, TraitAccuracy accuracy, int leading) {
    this.conditions = conditions;
    this.leading = leading;
    boolean augmented = conditions.augmented();
    data = conditions.data();
    state = new SurveyState(conditions.prior());
    pass = new SurveyPass(data, state, augmented ? ROUGH : accuracy);
    cycles = new CycleCount(augmented ? 1 : mostCycles(data, state.prior));
    rotation = new RotationConstraint(state, conditions.hasJointStep());
    order = new LabelConstraint(state);
    mixing = new MixingSteps(data.mixingRegressors(), state.mixing, leading);
    var counts = new LabelCounts(data, state, mixing.labelTotals());
    nodes =
        new NodeSteps(data, state, pass, rotation, counts, conditions.hasJointStep() ? leading : 0);
    rareResponses = new RareResponseStep(data, state, pass, rotation, leading);
    rareLevels =
        madeIf(conditions.hasRareLevelStep(), () -> new RareLevelStep(data, state, pass, rotation));
    shifts =
        madeIf(
            conditions.hasNominalSteps(),
            () -> new CommonShiftStep(data, state, pass, leading, this::hasRareFirstLevel));
    units =
        madeIf(
            !augmented && state.prior.mixing().groupField().isPresent(),
            () -> new UnitEffectStep(data, state, pass, leading));
    likelihood = new SurveyLikelihood(data, state, pass, rotation, this::isLeftToSlices);
    joint = madeIf(conditions.hasJointStep(), this::newJointStep);
    scorer = madeIf(joint.isPresent() && units.isPresent(), () -> new JointStep(likelihood));
    rows = madeIf(augmented, () -> new AugmentedRows(data, state, counts));
    factorAnalysis = rows.map(own -> new FactorAnalysisStep(data, state));
  }

  private static <T> Optional<T> madeIf(boolean wanted, Supplier<T> maker) {
    return wanted ? Optional.of(maker.get()) : Optional.empty();
  }

  private static int mostCycles(SurveyData data, SurveyPrior prior) {
    double ofPatterns = (double) data.patterns() * data.groups().combinationOf().length;
    double lookUps =
        prior.components()
            * Math.pow(LOOK_UPS_PER_FACTOR, prior.factors())
            * (ofPatterns + LOOK_UPS_PER_COORDINATE * prior.dims());
    return (int) Math.max(1, AMPLE_LOOK_UPS / lookUps);
  }

  private JointStep newJointStep() {
    return new JointStep(
        likelihood.part(k -> k < leading, false),
        new TrajectoryReach(REACH, state.prior.factors() == 0 ? MOST_CLASS_REACH : REACH),
        OBSERVATION_INTERVAL * (conditions.isLarge() ? 2 : 1));
  }

  private boolean hasRareFirstLevel(Item item) {
    return rareLevels.filter(step -> step.shifts(item)).isPresent();
  }

  private boolean isLeftToSlices(int component, int dim) {
    return rareResponses.moves(component, dim)
        || rareLevels.filter(step -> step.moves(dim)).isPresent();
  }

  public SurveyState state() {
    return state;
  }

  public SurveyPass pass() {
    return pass;
  }

  /** Returns the rows' labels and traits, if the survey is augmented. */
  public Optional<AugmentedRows> rows() {
    return rows;
  }

  public NodeSteps nodes() {
    return nodes;
  }

  public MixingSteps mixing() {
    return mixing;
  }

  public LiveMixture mixture() {
    return new LiveMixture(state, likelihood, nodes::drawPrior);
  }

  SurveyConditions conditions() {
    return conditions;
  }

  int leading() {
    return leading;
  }

  CycleCount cycles() {
    return cycles;
  }

  LabelConstraint order() {
    return order;
  }

  Kernel rareResponses() {
    return rareResponses;
  }

  Kernel shifts() {
    return shifts.orElseThrow();
  }

  Kernel joint() {
    return joint.orElseThrow();
  }

  public Kernel rareCoefficients() {
    var correction = new WeightCorrection(data, state, pass);
    return rng ->
        correction.apply(
            () -> {
              nodes.drawLabelsAndNodes(rng);
              nodes.updateRareCoefficients(leading, rng);
            },
            rng);
  }

  Kernel scales() {
    return new JointStep(new NonCentredLikelihood(likelihood, state.mixing.fields()));
  }

  Kernel itemsAndTraits() {
    double reach = conditions.favoursFactorAnalysis() ? ANALYSED_REACH : AUGMENTED_REACH;
    return new ItemTraitStep(data, state, rows.orElseThrow().values(), reach);
  }

  void updateRareLevels(Rng rng) {
    rareLevels.orElseThrow().update(rng);
  }

  void updateUnits(Rng rng) {
    units.orElseThrow().update(rng);
  }

  void sweepRows(Rng rng) {
    rows.orElseThrow().sweep(rng);
  }

  void updateRareThresholds(Rng rng) {
    rows.orElseThrow().updateRareThresholds(rng);
  }

  void analyseFactors(Rng rng) {
    factorAnalysis.orElseThrow().update(rows.orElseThrow().values(), rng);
  }

  /** Takes up a state that was set from outside. */
  public void refresh() {
    rotation.recover();
    scorer.ifPresent(JointStep::refresh);
    rows.ifPresent(AugmentedRows::forget);
  }

  /**
   * Lets a start leave any minor modes that are quick to leave, before a metric is learned there.
   */
  public void settle(Rng rng) {
    shifts.ifPresent(step -> step.updateAll(rng));
  }

  /** Replaces any poor pivots of the rotation, and tells whether that changed the coordinates. */
  public boolean improvePivots() {
    return rotation.improve(leading);
  }

  /** Records what an iteration's plan has done. */
  public void endIteration() {
    rows.ifPresent(AugmentedRows::recordMemberships);
    cycles.observe(
        () ->
            Arrays.stream(state.items.coefficients)
                .flatMap(Arrays::stream)
                .mapToDouble(own -> own[0])
                .toArray());
  }

  /** See {@link Chain#modeScore}. */
  public double modeScore() {
    return scorer.or(() -> joint).map(JointStep::logMass).orElseGet(pass::totalLogLikelihood);
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("cycles", cycles);
  }

  @Override
  public void beginTuning() {
    scorer.ifPresent(JointStep::refresh);
    Tunable.super.beginTuning();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    Tunable.super.saveTuning(out);
    out.put("coarseGradients", pass.hasCoarseGradients() ? 1 : 0);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    Tunable.super.restoreTuning(in);
    pass.setCoarseGradients(in.scalar("coarseGradients") == 1);
  }
}
