package spatlatent.model.partition.labels;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import spatlatent.cluster.partitions.ClusterScore;
import spatlatent.cluster.partitions.Clustering;
import spatlatent.cluster.partitions.Partition;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;
import spatlatent.math.NamedArrays;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.model.partition.parameters.PartitionState;

/** The prior on the labels, as all chains share it. A new cohesion needs a case here. */
public final class LabelPrior {
  private final PartitionSpec.Kind kind;
  private final PartitionData data;
  private final NamedArrays constants;
  private final double[] roughCoefficients;
  private final double[] bySize;
  private final int[][] neighbours;
  private final Optional<RegionMap> regions;
  private int[][] nearby = new int[0][];

  /**
   * Reads any "mass", the kind's own constants, and any graph of the locations.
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
            : Cohesion.sizeTerms(constants.scalar("mass"), data.sites());
    if (kind == PartitionSpec.Kind.AUXILIARY || kind == PartitionSpec.Kind.DOUBLE_DIPPER) {
      marginalConstants().addSizeTerms(bySize);
    }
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
    Sites sites = data.locations;
    Function<Cohesion, LabelSampler> product =
        cohesion ->
            new ProductPartition(new Clustering(partition, cohesion, likelihood), this::nearby);
    return switch (kind) {
      case NONE ->
          new OneCluster(new Clustering(partition, ClusterScore.flat(partition), likelihood));
      case CENTROID ->
          product.apply(new CentroidCohesion(partition, bySize, sites, constants.scalar("alpha")));
      case RADIUS ->
          product.apply(
              BoundaryCohesion.within(partition, bySize, sites, constants.scalar("radius")));
      case NEIGHBOURS -> product.apply(BoundaryCohesion.among(partition, bySize, neighbours));
      case AUXILIARY, DOUBLE_DIPPER ->
          product.apply(new MarginalCohesion(partition, bySize, sites, marginalConstants()));
      case REGIONS ->
          new ContiguousRegions(
              new Clustering(partition, ClusterScore.flat(partition), likelihood),
              regions.orElseThrow(),
              constants.scalar("regions"));
      case STICK_BREAKING -> new StickBreaking(state, likelihood, constants);
    };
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
      nearby = neighbours.length > 0 ? neighbours : NearbySites.of(data, roughCoefficients);
    }
    return nearby;
  }
}
