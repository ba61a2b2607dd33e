package spatlatent.model.partition;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import spatlatent.layout.Layout;
import spatlatent.layout.StartingValues;
import spatlatent.layout.Values;
import spatlatent.math.Covariance;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Thresholds;
import spatlatent.mcmc.TrialStarts;
import spatlatent.mcmc.Tunable;
import spatlatent.model.partition.labels.LabelSampler;
import spatlatent.model.partition.labels.MassStep;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;
import spatlatent.model.partition.steps.GlobalSteps;
import spatlatent.model.partition.steps.PartitionPlan;
import spatlatent.model.partition.steps.PartitionSteps;
import spatlatent.model.partition.steps.Sweeps;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.Partition;

/** A chain of a partition model: its starts and its scores, around a {@link PartitionPlan}. */
final class PartitionChain implements Chain {

  /** Clusters explain part of the pooled variances, so chains start from this share of them up. */
  private static final double LEAST_STARTING_SHARE = 0.1;

  /**
   * The errors start lower still. Clusters that fit too closely soon loosen, but those that were
   * formed without regard to the outcomes take thousands of sweeps to follow them.
   */
  private static final double LEAST_ERROR_SHARE = 0.003;

  private static final double MOST_ERROR_SHARE = 0.2;

  private final PartitionModel model;
  private final PartitionState state;
  private final PartitionSteps steps;
  private final LabelSampler labelSampler;
  private final Optional<MassStep> massStep;
  private final Sweeps sweeps = new Sweeps();
  private final PartitionPlan table;
  private final Plan plan;
  private final Rng rng;

  PartitionChain(PartitionModel model, PartitionSteps steps, Thresholds thresholds, Rng rng) {
    this.model = model;
    this.steps = steps;
    this.rng = rng;
    state = steps.state();
    labelSampler = steps.labels();
    massStep = steps.mass();
    table = new PartitionPlan(steps, sweeps, thresholds);
    plan = table.whole();
  }

  @Override
  public Layout layout() {
    return state.layout();
  }

  @Override
  public TrialStarts search() {
    if (massStep.isEmpty()) {
      return Chain.super.search();
    }
    placeAt(StartingValues.none());
    double score = searchMasses();
    model.leader().offer(score, state);
    return TrialStarts.only(() -> model.leader().lead(score, state));
  }

  @Override
  public void start(StartingValues given) {
    placeAt(given);
    if (massStep.isPresent() && !given.has("log_mass", 0) && !given.has("cluster", 0)) {
      searchMasses();
    }
  }

  private double searchMasses() {
    return new MassSearch(model, state, massStep.orElseThrow()).run(this::settle);
  }

  private void placeAt(StartingValues given) {
    guessParameters();
    massStep.ifPresent(step -> state.logMass = MassSearch.logMasses(step, state)[0]);
    int sites = state.data.sites();
    IntStream.range(0, sites).forEach(site -> state.partition.add(site, 0));
    // The labels wait until the cohesion can vet them.
    given.without("cluster").applyTo(layout());
    state.partition.clear();
    Clustering clustering = labelSampler.clustering();
    massStep.ifPresent(step -> step.moveTo(state.logMass));
    clustering.prior().refresh();
    steps.evidence().refresh();
    steps.evidence().freeLatent(rng);
    for (int site = 0; site < sites; site++) {
      int cluster =
          given.has("cluster", site) ? (int) given.get("cluster", site) - 1 : Partition.NONE;
      if (cluster >= 0 && clustering.prior().allows(site, cluster)) {
        clustering.prepareOption(cluster, Partition.NONE, rng);
        clustering.add(site, cluster);
      }
    }
    labelSampler.initialise(rng);
    steps.global().ifPresent(GlobalSteps::start);
    sweeps.run(1, () -> Plan.of(table.givenLabels()).step(rng));
  }

  /** Moves all but the mass, and tunes the labels' steps to it. */
  private void settle(int count) {
    Plan labels = Plan.of(table.labels(), table.heldLabels());
    labels.beginTuning();
    sweep(count, table.withoutMass());
    labels.endTuning();
  }

  private void guessParameters() {
    NamedArrays start = model.start();
    System.arraycopy(
        start.get("coefficients"), 0, state.coefficients, 0, state.coefficients.length);
    state.betweenCovariance = Covariance.diagonal(shrunk(start.get("spread")));
    double[] errors = start.get("errors").clone();
    double share = Math.exp(rng.uniform(Math.log(LEAST_ERROR_SHARE), Math.log(MOST_ERROR_SHARE)));
    Vectors.scale(share, errors, errors, errors.length);
    state.setErrors(0, state.prior.errors().constrained(Covariance.diagonal(errors)));
    double[] variances = shrunk(start.get("errors"));
    ProcessParameters[] processes = new ProcessParameters[state.field.length];
    Arrays.setAll(
        processes, j -> state.prior.process().parametersAt(Math.log(variances[j]), rng.normal()));
    state.processes.set(0, processes);
    labelSampler.drawParameters(rng);
  }

  private double[] shrunk(double[] variances) {
    return Arrays.stream(variances)
        .map(variance -> variance * rng.uniform(LEAST_STARTING_SHARE, 1))
        .toArray();
  }

  /** It is that of one sweep. */
  @Override
  public Plan plan() {
    return plan;
  }

  @Override
  public void step() {
    sweep(model.spec().sweeps(), plan);
  }

  private void sweep(int count, Plan each) {
    state.renumberClusters();
    labelSampler.clustering().prior().refresh();
    sweeps.run(count, () -> each.step(rng));
  }

  /**
   * A partition's density says little of its mode's mass, which is mostly entropy. This score shows
   * whether the chains have settled, and differs enough for a restart only if one fits far worse.
   */
  @Override
  public double modeScore() {
    return Math.log(state.partition.count()) - logErrors();
  }

  @Override
  public void describeMode(DoubleConsumer out) {
    // Inexact outcomes leave the errors' variance too uncertain to tell modes by.
    if (!state.data.family.isMeasured()) {
      out.accept(Math.sqrt(state.data.sites() / 2.0) * logErrors());
    }
  }

  @Override
  public void save(NamedArrays out) {
    Chain.super.save(out);
    steps.measured().ifPresent(own -> out.put("trueValues", Values.of(state.data.values).get()));
  }

  @Override
  public void restore(NamedArrays in) {
    Chain.super.restore(in);
    steps.measured().ifPresent(own -> Values.of(state.data.values).set(in.get("trueValues")));
  }

  private double logErrors() {
    return Arrays.stream(state.errors.owners())
        .mapToDouble(owner -> state.errors.get(owner).covariance().logDeterminant())
        .average()
        .orElseThrow();
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("plan", plan);
  }
}
