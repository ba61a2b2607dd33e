package spatlatent.model.partition.labels;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;
import spatlatent.math.NamedArrays;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.Partition;
import spatlatent.partitions.ProductScore;
import spatlatent.partitions.RegionMinimum;

/** The prior on the labels, as all chains share it. A new cohesion needs a case here. */
public final class LabelPrior {
  private final PartitionSpec.Kind kind;
  private final PartitionData data;
  private final NamedArrays constants;
  private final double[] roughCoefficients;
  private final double[] bySize;
  private final int[][] neighbours;
  private final Optional<RegionMap> regions;
  private final Optional<CovariateSimilarity.Tables> covariates;
  private int[][] nearby = new int[0][];

  /**
   * Reads any "mass", or the "massFall" of a learned one's {@link MassPrior}; the kind's own
   * constants; and any graph of the locations.
   *
   * @param roughCoefficients guide the choice of {@link NearbySites}, and may be empty
   */
  public LabelPrior(
      PartitionSpec.Kind kind,
      NamedArrays constants,
      PartitionData data,
      double[] roughCoefficients) {
    this.roughCoefficients = roughCoefficients;
    this.kind = kind;
    this.data = data;
    this.constants = constants;
    regions =
        kind == PartitionSpec.Kind.REGIONS
            ? Optional.of(RegionMap.from(constants, data))
            : Optional.empty();
    bySize =
        regions.isPresent()
            ? new double[0]
            : Cohesion.sizeTerms(
                constants.has("mass") ? constants.scalar("mass") : 1, data.sites());
    if (kind == PartitionSpec.Kind.AUXILIARY || kind == PartitionSpec.Kind.DOUBLE_DIPPER) {
      marginalConstants().addSizeTerms(bySize);
    }
    covariates =
        constants.has("covariates")
            ? Optional.of(
                CovariateSimilarity.Tables.from(
                    constants,
                    data.locations.count(),
                    data.sites(),
                    kind == PartitionSpec.Kind.DOUBLE_DIPPER))
            : Optional.empty();
    neighbours =
        kind == PartitionSpec.Kind.NEIGHBOURS
            ? fittedNeighbours(AreaGraph.from(constants), data.sites())
            : new int[0][];
  }

  static int[][] fittedNeighbours(AreaGraph graph, int sites) {
    return IntStream.range(0, graph.areas())
        .mapToObj(area -> Arrays.stream(graph.neighbours(area)).filter(i -> i < sites).toArray())
        .toArray(int[][]::new);
  }

  /** Returns the number of sticks, which is 0 for a product partition. */
  public int sticks() {
    return kind == PartitionSpec.Kind.STICK_BREAKING ? (int) constants.scalar("sticks") : 0;
  }

  public LabelSampler labelSampler(PartitionState state, ClusterScore likelihood) {
    Partition partition = state.partition;
    return switch (kind) {
      case NONE ->
          new OneCluster(new Clustering(partition, ClusterScore.flat(partition), likelihood));
      case REGIONS ->
          new ContiguousRegions(
              likelihood,
              constants.has("minimum")
                  ? new RegionMinimum(
                      partition, constants.get("amounts"), constants.scalar("minimum"))
                  : RegionMinimum.none(partition),
              regions.orElseThrow(),
              constants.scalar("regions"));
      case STICK_BREAKING -> new StickBreaking(state, likelihood, constants);
      default ->
          new ProductPartition(
              new Clustering(partition, cohesion(partition, () -> state.logMass), likelihood),
              this::nearby);
    };
  }

  private ClusterScore cohesion(Partition partition, DoubleSupplier learnedLogMass) {
    Cohesion ofSites = cohesionOfSites(partition, learnedLogMass);
    return covariates.isEmpty()
        ? ofSites
        : new ProductScore(ofSites, new CovariateSimilarity(partition, covariates.get()));
  }

  private Cohesion cohesionOfSites(Partition partition, DoubleSupplier learnedLogMass) {
    Sites sites = data.locations;
    var terms = new Cohesion.SizeTerms(bySize, learnedLogMass);
    return switch (kind) {
      case CENTROID -> new CentroidCohesion(partition, terms, sites, constants.scalar("alpha"));
      case RADIUS -> BoundaryCohesion.within(partition, terms, sites, constants.scalar("radius"));
      case NEIGHBOURS -> BoundaryCohesion.among(partition, terms, neighbours);
      case AUXILIARY, DOUBLE_DIPPER ->
          new MarginalCohesion(partition, terms, sites, marginalConstants());
      default -> throw new IllegalStateException(kind + " has no cohesion");
    };
  }

  /** Returns a sampler of the cohesion alone, on which the outcomes have no bearing. */
  public ProductPartition withoutOutcomes(DoubleSupplier logMass) {
    var partition = new Partition(data.sites(), data.sites() + 1);
    int[][] others = nearby(new double[0]);
    return new ProductPartition(
        new Clustering(partition, cohesion(partition, logMass), ClusterScore.flat(partition)),
        () -> others);
  }

  private MarginalCohesion.Constants marginalConstants() {
    return new MarginalCohesion.Constants(
        constants.has("mu0") ? constants.get("mu0") : new double[0],
        constants.scalar("kappa0"),
        constants.scalar("nu0"),
        constants.get("Lambda0"),
        kind == PartitionSpec.Kind.DOUBLE_DIPPER);
  }

  /** Returns the sites whose clusters each site is offered; only sampling needs them. */
  public synchronized int[][] nearby() {
    if (nearby.length == 0) {
      nearby = nearby(roughCoefficients);
    }
    return nearby;
  }

  private int[][] nearby(double[] guide) {
    return neighbours.length > 0 ? neighbours : NearbySites.of(data, guide);
  }
}
