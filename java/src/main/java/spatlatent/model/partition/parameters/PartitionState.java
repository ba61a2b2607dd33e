package spatlatent.model.partition.parameters;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.field.Field;
import spatlatent.field.ParameterRange;
import spatlatent.layout.Axes;
import spatlatent.layout.ModelState;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.Covariance;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.partitions.Partition;

/** The parameters of a partition model. */
public final class PartitionState extends ModelState {
  public final PartitionData data;
  public final PartitionPrior prior;
  public final Partition partition;
  public final Sticks sticks;

  /** The clusters' mean coefficients, then the global ones; by term and then outcome. */
  public final double[] coefficients;

  /** Each cluster's own coefficients. */
  public final ByCluster<double[]> effects;

  public final ByCluster<ErrorCovariance> errors;
  public final ByCluster<ProcessParameters[]> processes;

  /** The process's contribution (theta), by outcome and area; no outcomes without a field. */
  public final double[][] field;

  public Covariance betweenCovariance;
  public Coregionalisation coregionalisation;

  /** The log of the mass of a cohesion or of the sticks, if that is learned, and otherwise 0. */
  public double logMass;

  public final boolean learnsMass;
  private final boolean partitioned;

  public PartitionState(
      PartitionSpec spec, PartitionData data, PartitionPrior prior, NamedArrays constants) {
    partitioned = spec.partition() != PartitionSpec.Kind.NONE;
    learnsMass = constants.has("massFall") || (constants.has("sticks") && !constants.has("mass"));
    this.data = data;
    this.prior = prior;
    sticks =
        new Sticks(
            spec.partition() == PartitionSpec.Kind.STICK_BREAKING ? constants : new NamedArrays());
    partition = new Partition(data.sites(), sticks.count() > 0 ? sticks.count() : data.sites() + 1);
    coefficients = new double[data.terms * data.outcomes];
    effects = new ByCluster<>(partition, false, new double[data.effects()]);
    errors =
        new ByCluster<>(
            partition,
            !spec.clusterErrors(),
            new ErrorCovariance(Covariance.identity(data.outcomes), data));
    processes =
        new ByCluster<>(
            partition,
            !spec.field().perCluster(),
            Stream.generate(() -> prior.process().parametersAt(0, 0))
                .limit(prior.process().count())
                .toArray(ProcessParameters[]::new));
    field = new double[prior.process().count()][prior.process().field().areas()];
    betweenCovariance = Covariance.identity(data.effects());
    coregionalisation = Coregionalisation.none(prior.process().units());
  }

  /** Sets a row's mean without the field; the local coefficients head the given array. */
  public void predict(double[] covariates, double[] local, double[] out) {
    for (int outcome = 0; outcome < out.length; outcome++) {
      out[outcome] = predict(covariates, local, outcome);
    }
  }

  /** Returns that mean for one outcome. */
  public double predict(double[] covariates, double[] local, int outcome) {
    double sum = 0;
    for (int term = 0; term < covariates.length; term++) {
      double[] source = term < data.localTerms ? local : coefficients;
      sum += covariates[term] * source[term * data.outcomes + outcome];
    }
    return sum;
  }

  /** Returns the whole mean of a row's true value, with its field and offset. */
  public double mean(int row, double[] local, int outcome) {
    return predict(data.regressors[row], local, outcome)
        + (field.length > 0 ? field[outcome][data.siteOf[row]] : 0)
        + data.offsets.get(row, outcome);
  }

  /** Sets a row's outcomes less its mean without the field. */
  public void residualWithField(int row, double[] local, double[] out) {
    predict(data.regressors[row], local, out);
    for (int outcome = 0; outcome < out.length; outcome++) {
      out[outcome] = data.values[row][outcome] - out[outcome];
    }
  }

  /** Sets a row's outcomes less that mean and the field. */
  public void residual(int row, double[] local, double[] out) {
    residualWithField(row, local, out);
    for (int outcome = 0; outcome < field.length; outcome++) {
      out[outcome] -= field[outcome][data.siteOf[row]];
    }
  }

  /** Sets a row's errors under its own cluster, and returns their law. */
  public ErrorCovariance errorsOf(int row, double[] out) {
    int cluster = partition.label(data.siteOf[row]);
    residual(row, effects.get(cluster), out);
    return errors.get(cluster);
  }

  public void setErrors(int cluster, Covariance covariance) {
    errors.set(cluster, new ErrorCovariance(covariance, data));
  }

  /** Draws a cluster's coefficients from their prior. */
  public void drawEffects(int cluster, Rng rng) {
    double[] own = betweenCovariance.draw(rng);
    Vectors.addScaled(1, coefficients, own, own.length);
    effects.set(cluster, own);
  }

  /** Draws from their priors whichever covariances a cluster has to itself. */
  public void drawOwnParameters(int cluster, Rng rng) {
    if (!errors.isShared()) {
      setErrors(cluster, prior.errors().draw(rng));
    }
    if (!processes.isShared()) {
      processes.set(cluster, prior.process().drawProcesses(rng));
    }
  }

  /**
   * Numbers the clusters as a draw does, and lists each one's sites in order. Moves scatter both,
   * and a sweep is quickest on small numbers and sorted sites. The state then depends on its draw
   * alone, and not on the moves that led to it.
   */
  public void renumberClusters() {
    int[] numbers = reportedNumbers();
    double[] labels = labels().get();
    effects.renumber(numbers);
    errors.renumber(numbers);
    processes.renumber(numbers);
    sticks.renumber();
    labels().set(labels);
  }

  /** Counts from 0: in the order of the clusters' sticks, or else of their first sites. */
  private int[] reportedNumbers() {
    int[] numbers = new int[partition.capacity()];
    Arrays.fill(numbers, Partition.NONE);
    for (int rank = 0; rank < sticks.count(); rank++) {
      numbers[sticks.order[rank]] = rank;
    }
    for (int site = 0, used = 0; site < data.sites(); site++) {
      if (numbers[partition.label(site)] == Partition.NONE) {
        numbers[partition.label(site)] = used++;
      }
    }
    return numbers;
  }

  /** Returns each site's cluster, counted from 1. */
  private Values labels() {
    return new Values(
        () -> {
          int[] numbers = reportedNumbers();
          return IntStream.range(0, data.sites())
              .mapToDouble(site -> numbers[partition.label(site)] + 1)
              .toArray();
        },
        labels -> {
          partition.clear();
          IntStream.range(0, labels.length)
              .forEach(site -> partition.add(site, (int) labels[site] - 1));
        });
  }

  @Override
  protected List<ParameterBlock> declare() {
    Axes sites = Axes.of("area", data.sites());
    Axes outcomes = Axes.of("outcome", data.outcomes);
    Axes local = outcomes.within(Axes.of("term", data.localTerms));
    Axes global = outcomes.within(Axes.range("term", data.localTerms, data.terms));
    int mostClusters = sticks.count() > 0 ? sticks.count() : data.sites();
    boolean diagonal = prior.betweenCovariance().diagonal();
    List<ParameterBlock> blocks = new ArrayList<>();
    // The clusters' own values are set through the labels, so those come first.
    blocks.add(
        new ParameterBlock("cluster", partitioned ? Role.SITE : Role.INTERNAL, sites, labels())
            .between(0.5, mostClusters + 0.5));
    blocks.add(
        new ParameterBlock(
            "n_clusters",
            partitioned ? Role.MAIN : Role.INTERNAL,
            Axes.NONE,
            Values.derived(() -> new double[] {partition.count()})));
    blocks.add(new ParameterBlock("mu0", Role.MAIN, local, coefficientsFrom(0, local.size())));
    blocks.add(
        new ParameterBlock(
            "beta", Role.MAIN, global, coefficientsFrom(local.size(), global.size())));
    blocks.add(
        new ParameterBlock(
                "T",
                Role.MAIN,
                local.covariance(diagonal),
                Values.covariance(
                    local.size(),
                    diagonal,
                    () -> betweenCovariance,
                    value -> betweenCovariance = value))
            .above(0));
    errors
        .blocks("Sigma", outcomes.covariance(prior.errors().diagonal()), this::errorValues)
        .forEach(block -> blocks.add(block.above(0)));
    if (field.length > 0) {
      blocks.addAll(processBlocks(outcomes));
    }
    blocks.addAll(massBlocks());
    blocks.addAll(sticks.blocks(prior.distanceUnit()));
    blocks.add(
        new ParameterBlock(
            "effect",
            Role.AREA,
            local.within(sites),
            effects.bySite(
                local.size(),
                cluster ->
                    new Values(() -> effects.get(cluster), own -> effects.set(cluster, own)))));
    Axes areas = Axes.of("area", prior.process().field().areas());
    blocks.add(
        new ParameterBlock(
            "theta", Role.AREA, Axes.of("outcome", field.length).then(areas), Values.of(field)));
    return blocks;
  }

  private List<ParameterBlock> massBlocks() {
    Values values = Values.scalar(() -> logMass, value -> logMass = value);
    return learnsMass
        ? List.of(new ParameterBlock("log_mass", Role.MAIN, Axes.NONE, values))
        : List.of();
  }

  private Values coefficientsFrom(int first, int count) {
    return Values.each(
        count, i -> coefficients[first + i], (i, value) -> coefficients[first + i] = value);
  }

  private Values errorValues(int cluster) {
    return Values.covariance(
        data.outcomes,
        prior.errors().diagonal(),
        () -> errors.get(cluster).covariance(),
        value -> setErrors(cluster, value));
  }

  private List<ParameterBlock> processBlocks(Axes outcomes) {
    List<ParameterBlock> blocks = new ArrayList<>();
    boolean onGraph = prior.process().atPoints().isEmpty();
    processes
        .blocks(
            onGraph ? "Lambda" : "tau2",
            outcomes,
            cluster ->
                processValues(
                    cluster, ProcessParameters::variance, ProcessParameters::withVariance))
        .forEach(block -> blocks.add(block.above(0)));
    Field structure = prior.process().field();
    if (structure.hasParameter()) {
      // A field on a graph has its distances in the user's units already.
      double unit = onGraph ? 1 : prior.distanceUnit();
      processes
          .blocks(
              structure.parameterName().replace("omega", "xi"),
              outcomes,
              cluster ->
                  processValues(cluster, ProcessParameters::decay, ProcessParameters::withDecay))
          .forEach(block -> blocks.add(perUnit(block, structure.range(), unit)));
    }
    blocks.add(
        new ParameterBlock(
                "gamma",
                Role.MAIN,
                outcomes.correlation(),
                new Values(
                    () -> coregionalisation.toArray(),
                    values ->
                        coregionalisation =
                            Coregionalisation.fromArray(values, prior.process().units())))
            .between(-1, 1));
    return blocks;
  }

  private static ParameterBlock perUnit(ParameterBlock decays, ParameterRange range, double unit) {
    return decays
        .between(range.lower() / unit, range.upper() / unit)
        .reportedAs((i, decay) -> decay / unit, (i, decay) -> decay * unit);
  }

  /** Clusters may share an array of parameters, so setting makes a new one. */
  private Values processValues(
      int cluster,
      ToDoubleFunction<ProcessParameters> part,
      BiFunction<ProcessParameters, Double, ProcessParameters> withPart) {
    return new Values(
        () -> Arrays.stream(processes.get(cluster)).mapToDouble(part).toArray(),
        values -> {
          ProcessParameters[] own = processes.get(cluster).clone();
          Arrays.setAll(own, j -> withPart.apply(own[j], values[j]));
          processes.set(cluster, own);
        });
  }
}
