package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import spatlatent.allocation.EffectSteps;
import spatlatent.allocation.LiveMixture;
import spatlatent.allocation.MixingSteps;
import spatlatent.latent.JointStep;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.NestedFields;
import spatlatent.latent.NonCentredLikelihood;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Tunable;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.CoefficientScale;
import spatlatent.model.survey.likelihood.ItemCoordinates;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.parameters.TraitPrior;
import spatlatent.model.survey.quadrature.TraitAccuracy;

/** One chain's state, with the steps that a {@link SurveyPlan} may list and all that they share. */
public final class SurveySteps implements Tunable {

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

  private final RotationConstraint rotation;
  private final LabelConstraint order;
  private final MixingSteps mixing;
  private final EffectSteps traitEffects;
  private final Optional<NestedFields> nestedTraitEffects;
  private final NodeSteps nodes;
  private final RareAnswerStep rareAnswers;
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
    rotation = new RotationConstraint(state, conditions.hasJointStep());
    order = new LabelConstraint(state);
    mixing = new MixingSteps(data.mixingRegressors(), state.mixing, leading);
    TraitPrior traits = state.prior.traits();
    traitEffects = traits.effectSteps();
    nestedTraitEffects =
        NestedFields.of(traits.field(), traits.groupField(), data.mixingRegressors().crossing());
    var counts = new LabelCounts(data, state, mixing.labelTotals());
    nodes =
        new NodeSteps(data, state, pass, rotation, counts, conditions.hasJointStep() ? leading : 0);
    rareAnswers = new RareAnswerStep(data, state, pass, rotation, leading);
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
    likelihood =
        new SurveyLikelihood(
            data,
            state,
            pass,
            new ItemCoordinates(state, rotation, CoefficientScale.DAMPED),
            this::isLeftToSlices);
    joint = madeIf(conditions.hasJointStep(), this::newJointStep);
    scorer = madeIf(joint.isPresent() && units.isPresent(), () -> new JointStep(likelihood));
    rows = madeIf(augmented, () -> new AugmentedRows(data, state, counts));
    factorAnalysis = rows.map(own -> new FactorAnalysisStep(data, state));
  }

  private static <T> Optional<T> madeIf(boolean wanted, Supplier<T> maker) {
    return wanted ? Optional.of(maker.get()) : Optional.empty();
  }

  private JointStep newJointStep() {
    return new JointStep(
        likelihood.part(k -> k < leading, this::isMovedJointly),
        OBSERVATION_INTERVAL * (conditions.isLarge() ? 2 : 1));
  }

  /** The sampling units' effects on the weights are far from normal, and have their own step. */
  private boolean isMovedJointly(MultivariateField field) {
    return !field.prior().byGroup() || state.traits.fields().contains(field);
  }

  /**
   * With one component and equal weights, slices given the traits do as well. Its surrogate takes
   * an item to work alike in all rows.
   */
  boolean hasRareAnswerStep() {
    return conditions.hasBinaryItems()
        && (leading > 1 || !conditions.drawsLabels())
        && state.dif.length == 0;
  }

  private boolean hasRareFirstLevel(Item item) {
    return rareLevels.filter(step -> step.shifts(item)).isPresent();
  }

  private boolean isLeftToSlices(int component, int dim) {
    return (hasRareAnswerStep() && rareAnswers.moves(component, dim))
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
    return new LiveMixture(
        state,
        likelihood,
        (components, rng) -> {
          nodes.drawPrior(components, rng);
          state.traits.drawPrior(components, traitEffects, rng);
        });
  }

  SurveyConditions conditions() {
    return conditions;
  }

  int leading() {
    return leading;
  }

  LabelConstraint order() {
    return order;
  }

  Kernel rareAnswers() {
    return rareAnswers;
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

  Kernel scales(List<MultivariateField> fields) {
    return new JointStep(new NonCentredLikelihood(likelihood, fields));
  }

  void updateTraitVariances(Rng rng) {
    traitEffects.updateHyperparameters(state.traits.means(), nestedTraitEffects, rng);
  }

  Kernel itemsAndTraits() {
    return new ItemTraitStep(data, state, rows.orElseThrow().values());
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

  /** Returns the parameters, with the loadings' lengths, which no sign or rotation changes. */
  double[] watched() {
    DoubleStream items =
        Arrays.stream(state.items.coefficients, 0, leading)
            .flatMap(Arrays::stream)
            .flatMapToDouble(
                own -> DoubleStream.of(own[0], Math.sqrt(Vectors.dot(own, own, 1, own.length))));
    return Vectors.concatenate(
        items.toArray(),
        Vectors.concatenate(state.items.thresholds),
        state.items.variances,
        state.dif,
        state.traits.fields().stream()
            .mapToDouble(own -> own.covariance().logDeterminant())
            .toArray(),
        Vectors.concatenate(state.mixing.coefficients().toArray(double[][]::new)));
  }

  /** See {@link Chain#modeScore}. */
  public double modeScore() {
    return scorer.or(() -> joint).map(JointStep::logMass).orElseGet(pass::totalLogLikelihood);
  }

  @Override
  public void beginTuning() {
    scorer.ifPresent(JointStep::refresh);
  }

  @Override
  public void saveTuning(NamedArrays out) {

    out.put("coarseGradients", pass.hasCoarseGradients() ? 1 : 0);
  }

  @Override
  public void restoreTuning(NamedArrays in) {

    pass.setCoarseGradients(in.scalar("coarseGradients") == 1);
  }
}
