package spatlatent.model.partition;

import java.util.Optional;
import java.util.function.Supplier;
import spatlatent.layout.Layout;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.Model;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.labels.LabelPrior;
import spatlatent.model.partition.labels.LabelSampler;
import spatlatent.model.partition.labels.LeftOutMeasuredRows;
import spatlatent.model.partition.labels.LeftOutRows;
import spatlatent.model.partition.labels.MassStep;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.likelihood.ProcessEvidence;
import spatlatent.model.partition.likelihood.RowEvidence;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionPrior;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.steps.GlobalSteps;
import spatlatent.model.partition.steps.LocalSteps;
import spatlatent.model.partition.steps.MeasuredSteps;
import spatlatent.model.partition.steps.PartitionSteps;
import spatlatent.model.partition.steps.RegressionSteps;
import spatlatent.partitions.ClusterScore;
import spatlatent.threads.Work;

/** The spatial product partition model of Page and Quintana (2016), and their two rivals. */
public final class PartitionModel implements Model<Chain> {
  /** With this many sweeps in an iteration, the first rounds of warm-up already hold a thousand. */
  private static final int MANY_SWEEPS = 10;

  /** Levelled chains then need this many rounds; only a field has proposals to learn. */
  private static final int ROUNDS_WITHOUT_FIELD = 3;

  private static final int ROUNDS_WITH_FIELD = 4;

  private final PartitionSpec spec;
  private final PartitionData data;
  private final PartitionPrior prior;
  private final LabelPrior labels;
  private final NamedArrays start;
  private final NamedArrays constants;
  private final Layout layout;
  private final MassSearch.Leader leader = new MassSearch.Leader();
  private Optional<MassLadder> massLadder = Optional.empty();

  /**
   * Reads the data, the priors, the constants within "partition" and the guesses within "start".
   */
  public PartitionModel(PartitionSpec spec, NamedArrays arrays) {
    this.spec = spec;
    data = new PartitionData(arrays);
    prior = PartitionPrior.from(spec, arrays, data);
    constants = arrays.within("partition");
    start = arrays.within("start");
    boolean guided = !spec.priorOnly() && start.has("coefficients");
    labels =
        new LabelPrior(
            spec.partition(), constants, data, guided ? start.get("coefficients") : new double[0]);
    layout = newState().layout();
  }

  public PartitionSpec spec() {
    return spec;
  }

  public PartitionData data() {
    return data;
  }

  public PartitionState newState() {
    return newState(data.forOneChain());
  }

  /** Takes the data of another state, to share its true values. */
  PartitionState newState(PartitionData own) {
    return new PartitionState(spec, own, prior, constants);
  }

  /**
   * Returns what gives each row's density given the others, under the draw that a state has read.
   */
  public Supplier<double[]> leftOut(PartitionState state) {
    return data.family.isMeasured()
        ? new LeftOutMeasuredRows(labels, state)::logDensities
        : new LeftOutRows(labels, state, evidence(state))::logDensities;
  }

  PartitionPrior prior() {
    return prior;
  }

  MassSearch.Leader leader() {
    return leader;
  }

  public LabelPrior labels() {
    return labels;
  }

  /**
   * Returns rough "coefficients", and variances of the "spread" and "errors" that are too large.
   */
  NamedArrays start() {
    return start;
  }

  /** Returns what a learned mass needs. It is costly, and only a chain that starts asks for it. */
  synchronized MassLadder massLadder() {
    if (massLadder.isEmpty()) {
      massLadder =
          Optional.of(Work.uncounted(() -> new MassLadder(labels, constants.scalar("massFall"))));
    }
    return massLadder.orElseThrow();
  }

  PartitionSteps steps(PartitionState state) {
    Optional<RegressionSteps> regression = Optional.empty();
    Optional<GlobalSteps> global = Optional.empty();
    Optional<LocalSteps> local = Optional.empty();
    ClusterScore evidence = ClusterScore.flat(state.partition);
    if (!spec.priorOnly()) {
      regression = Optional.of(new RegressionSteps(state));
      global = spec.hasGlobalField() ? Optional.of(GlobalSteps.of(state)) : global;
      Evidence outcomes = global.isPresent() ? global.get().evidence() : evidence(state);
      local = spec.field().perCluster() ? Optional.of(new LocalSteps(state, outcomes)) : local;
      evidence = outcomes;
    }
    LabelSampler sampler = labels.labelSampler(state, evidence);
    Optional<MassStep> mass =
        state.learnsMass && state.sticks.count() == 0
            ? Optional.of(
                new MassStep(state, sampler.clustering().prior(), () -> massLadder().prior()))
            : Optional.empty();
    Optional<MeasuredSteps> measured =
        regression
            .filter(own -> data.family.isMeasured())
            .map(own -> MeasuredSteps.of(state, labels));
    return new PartitionSteps(state, evidence, sampler, mass, regression, global, local, measured);
  }

  public Evidence evidence(PartitionState state) {
    return spec.field().perCluster()
        ? new ProcessEvidence(state)
        : new RowEvidence(
            state,
            spec.hasGlobalField() ? Optional.of(new GlobalProcess(state)) : Optional.empty());
  }

  @Override
  public Layout layout() {
    return layout;
  }

  @Override
  public int warmupRoundsIfLevelled() {
    // The search for a mass can leave a chain spare clusters, which last long without any climb.
    if (spec.sweeps() < MANY_SWEEPS || newState().learnsMass) {
      return USUAL_ROUNDS_IF_LEVELLED;
    }
    return spec.field().isPresent() ? ROUNDS_WITH_FIELD : ROUNDS_WITHOUT_FIELD;
  }

  @Override
  public Chain newChain(Rng rng) {
    return new PartitionChain(this, steps(newState()), Thresholds.USUAL, rng);
  }
}
