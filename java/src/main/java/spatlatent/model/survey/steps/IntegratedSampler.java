package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import spatlatent.latent.JointStep;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalQuadrature;
import spatlatent.math.Rng;
import spatlatent.mcmc.CycleCount;
import spatlatent.mcmc.TrajectoryReach;
import spatlatent.mcmc.Tunable;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * Samples with the traits integrated out: a Hamiltonian step on everything, then a {@link
 * RareResponseStep} and {@link NodeSteps}, or under sampling weights {@link WeightedSteps}. A large
 * survey's nominal items also take a {@link RareLevelStep} and a {@link CommonShiftStep}. Any
 * sampling units' effects are left to a {@link UnitEffectStep}.
 */
public final class IntegratedSampler implements SurveySampler {
  /** Beyond this many parameters the Hamiltonian step's dense metric would fill the heap. */
  private static final int MOST_JOINT_PARAMETERS = 1200;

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
   * The work of a cycle that takes far longer than storing and judging its draw; see {@link
   * #mostCycles}.
   */
  private static final double AMPLE_WORK = 25_000;

  /** A latent coordinate's tables cost about as much as this many look-ups. */
  private static final double WORK_PER_COORDINATE = 100;

  /** Each factor multiplies the work by about this. */
  private static final double WORK_PER_FACTOR = 10;

  /** Measuring the information costs dozens of gradients, so warm-up does it this seldom. */
  private static final int OBSERVATION_INTERVAL = 25;

  /**
   * With more, the information hardly varies between draws, and is measured half as often. Steps
   * with the labels summed out also pay then, as the Hamiltonian step beside them is costly.
   */
  private static final int MANY_PATTERNS = 5000;

  /**
   * Where no rare levels make the other steps costly, only this share of the cycles move a shift.
   */
  private static final double SHIFT_RATE = 0.25;

  private final SurveyState state;
  private final CycleCount cycles;
  private final SurveyPass pass;
  private final int leading;
  private final RotationConstraint rotation;
  private final LabelConstraint labels;
  private final NodeSteps nodes;
  private final Optional<RareLevelStep> rareLevels;
  private final RareResponseStep rareResponses;
  private final Optional<CommonShiftStep> shifts;
  private final Optional<JointStep> joint;
  private final Optional<WeightedSteps> weighted;
  private final Optional<UnitEffectStep> units;

  /** A mode's mass counts the units' effects, though the Hamiltonian step leaves them out. */
  private final Optional<JointStep> scorer;

  public IntegratedSampler(
      SurveyData data, SurveyState state, NormalQuadrature.Accuracy accuracy, int leading) {
    this.state = state;
    this.leading = leading;
    cycles = new CycleCount(mostCycles(data, state.prior));
    boolean small = hasJointStep(state.prior);
    pass = new SurveyPass(data, state, accuracy);
    rotation = new RotationConstraint(state, small);
    labels = new LabelConstraint(state);
    nodes = new NodeSteps(data, state, pass, rotation, leading, !small);
    boolean large = data.patterns() > MANY_PATTERNS;
    boolean sumsOutLabels = large && suitsNominalSteps(data, state.prior);
    rareLevels =
        sumsOutLabels && RareLevelStep.hasLevelOfFewRows(data, state.prior)
            ? Optional.of(new RareLevelStep(data, state, pass, rotation))
            : Optional.empty();
    rareResponses = new RareResponseStep(data, state, pass, rotation, leading);
    shifts =
        sumsOutLabels
            ? Optional.of(
                new CommonShiftStep(
                    data,
                    state,
                    pass,
                    leading,
                    item -> rareLevels.filter(step -> step.shifts(item)).isPresent()))
            : Optional.empty();
    Optional<SurveyLikelihood> likelihood =
        small
            ? Optional.of(new SurveyLikelihood(data, state, pass, rotation, this::isLeftToSlices))
            : Optional.empty();
    units = state.prior.mixing().groupField().map(prior -> new UnitEffectStep(data, state, pass));
    scorer = units.flatMap(step -> likelihood).map(JointStep::new);
    joint =
        likelihood.map(
            whole ->
                new JointStep(
                    units.isPresent() ? whole.givenGroups() : whole.leading(leading),
                    new TrajectoryReach(
                        REACH, state.prior.factors() == 0 ? MOST_CLASS_REACH : REACH),
                    OBSERVATION_INTERVAL * (large ? 2 : 1)));
    weighted =
        data.isWeighted()
            ? Optional.of(
                new WeightedSteps(
                    nodes, new WeightCorrection(data, state, pass), likelihood.orElseThrow()))
            : Optional.empty();
  }

  /** Two traits have too many nodes for them, and weights would make them inexact. */
  private static boolean suitsNominalSteps(SurveyData data, SurveyPrior prior) {
    return prior.factors() == 1
        && prior.components() > 1
        && !prior.nominalItems().isEmpty()
        && !data.isWeighted();
  }

  private boolean isLeftToSlices(int component, int dim) {
    return rareResponses.moves(component, dim)
        || rareLevels.filter(step -> step.moves(dim)).isPresent();
  }

  private static int mostCycles(SurveyData data, SurveyPrior prior) {
    double lookUps = (double) data.patterns() * data.groups().combinationOf().length;
    double work =
        prior.components()
            * Math.pow(WORK_PER_FACTOR, prior.factors())
            * (lookUps + WORK_PER_COORDINATE * prior.dims());
    return (int) Math.max(1, AMPLE_WORK / work);
  }

  public static boolean hasJointStep(SurveyPrior prior) {
    return prior.components() * prior.dims() * (prior.factors() + 1) <= MOST_JOINT_PARAMETERS;
  }

  @Override
  public void refresh() {
    rotation.recover();
    labels.forget();
    rareResponses.forget();
    scorer.ifPresent(JointStep::refresh);
    jointSteps().forEach(JointStep::refresh);
  }

  @Override
  public void settle(Rng rng) {
    shifts.ifPresent(step -> step.updateAll(rng));
  }

  @Override
  public void step(Rng rng) {
    for (int cycle = 0; cycle < cycles.get(); cycle++) {
      if (shifts.isPresent() && (rareLevels.isPresent() || rng.uniform() < SHIFT_RATE)) {
        shifts.orElseThrow().update(rng);
      }
      rareLevels.ifPresent(step -> step.update(rng));
      labels.confine(() -> rareResponses.update(rng));
      labels.confine(() -> joint.ifPresent(step -> step.step(rng)));
      units.ifPresent(step -> step.update(rng));
      weighted.ifPresentOrElse(steps -> steps.update(rng), () -> nodes.update(rng));
    }
    cycles.observe(
        () ->
            Arrays.stream(state.items.coefficients)
                .flatMap(Arrays::stream)
                .mapToDouble(own -> own[0])
                .toArray());
  }

  @Override
  public double modeScore() {
    return scorer.or(() -> joint).map(JointStep::logMass).orElseGet(pass::totalLogLikelihood);
  }

  @Override
  public SurveyPass pass() {
    return pass;
  }

  @Override
  public void beginTuning() {
    if (rotation.improve(leading)) {
      jointSteps().forEach(JointStep::refresh);
    }
    scorer.ifPresent(JointStep::refresh);
    SurveySampler.super.beginTuning();
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("cycles", cycles);
    action.accept("labels", labels);
    shifts.ifPresent(step -> action.accept("shifts", step));
    action.accept("rareResponses", rareResponses);
    joint.ifPresent(step -> action.accept("joint", step));
    mixingSteps().forEach(step -> action.accept("mixing", step));
  }

  @Override
  public void saveTuning(NamedArrays out) {
    SurveySampler.super.saveTuning(out);
    out.put("coarseGradients", pass.hasCoarseGradients() ? 1 : 0);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    SurveySampler.super.restoreTuning(in);
    pass.setCoarseGradients(in.scalar("coarseGradients") == 1);
  }

  private List<JointStep> mixingSteps() {
    return weighted.map(WeightedSteps::tunedSteps).orElseGet(nodes.weights()::tunedSteps);
  }

  public List<JointStep> jointSteps() {
    return Stream.concat(joint.stream(), mixingSteps().stream()).toList();
  }
}
