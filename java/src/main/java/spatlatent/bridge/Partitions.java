package spatlatent.bridge;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.NearGraph;
import spatlatent.graph.SiteSearch;
import spatlatent.graph.Sites;
import spatlatent.math.NamedArrays;
import spatlatent.partitions.PartitionEstimates;

/** What R asks of partitions. The inputs hold the number of "sites" and draws of their "labels". */
public final class Partitions {
  private Partitions() {}

  public static Job leastSquares(Inputs inputs) {
    return estimate(inputs, PartitionEstimates::leastSquares);
  }

  public static Job leastVariationOfInformation(Inputs inputs) {
    return estimate(inputs, PartitionEstimates::leastVariationOfInformation);
  }

  /** See {@link PartitionEstimates#memberships}. */
  public static Job memberships(Inputs inputs, int[] estimate) {
    return new Job(() -> estimates(inputs).memberships(estimate));
  }

  /** Returns each site's distance to the nearest other; these inputs hold two or more sites. */
  public static double[] nearestDistances(Inputs inputs) {
    Sites sites = Sites.from(inputs.take());
    SiteSearch search = SiteSearch.among(sites, sites.count());
    return IntStream.range(0, sites.count())
        .mapToDouble(site -> sites.distance(site, search.nearest(site, 1)[0]))
        .toArray();
  }

  /** Returns each site's nearest others, end to end; there must be that many. */
  public static int[] nearestSites(Inputs inputs, int count) {
    Sites sites = Sites.from(inputs.take());
    SiteSearch search = SiteSearch.among(sites, sites.count());
    return IntStream.range(0, sites.count())
        .flatMap(site -> Arrays.stream(search.nearest(site, count)))
        .toArray();
  }

  /** Returns the two ends of each edge of the sites' {@link NearGraph}, edge after edge. */
  public static int[] nearGraph(Inputs inputs) {
    AreaGraph graph = NearGraph.of(Sites.from(inputs.take()));
    return IntStream.range(0, graph.edges())
        .flatMap(e -> IntStream.of(graph.start(e), graph.end(e)))
        .toArray();
  }

  private static Job estimate(Inputs inputs, Function<PartitionEstimates, int[]> method) {
    return new Job(() -> Arrays.stream(method.apply(estimates(inputs))).asDoubleStream().toArray());
  }

  private static PartitionEstimates estimates(Inputs inputs) {
    NamedArrays arrays = inputs.take();
    return new PartitionEstimates(arrays.table("labels", (int) arrays.scalar("sites")));
  }
}
