package spatlatent.model.partition.labels;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.NearGraph;
import spatlatent.graph.SiteSearch;
import spatlatent.graph.Sites;
import spatlatent.math.NamedArrays;
import spatlatent.model.partition.data.PartitionData;

/**
 * The graph on which contiguous regions are connected.
 *
 * @param fitted the graph of the fitted sites
 * @param neighbours by location, which may be a new site, its neighbours among those; a new point's
 *     nearest comes first
 * @param points the locations, if the graph was made from them
 */
record RegionMap(AreaGraph fitted, int[][] neighbours, Optional<Sites> points) {
  /** Only this many of the sites nearest to a new point are asked if it is among theirs. */
  private static final int CANDIDATES = 40;

  /** Reads any graph of the locations. Without one, near points are neighbours. */
  static RegionMap from(NamedArrays constants, PartitionData data) {
    int sites = data.sites();
    if (!constants.has("areas")) {
      return ofPoints(data);
    }
    AreaGraph all = AreaGraph.from(constants);
    int[] kept =
        IntStream.range(0, all.edges())
            .filter(e -> all.start(e) < sites && all.end(e) < sites)
            .toArray();
    var fitted =
        new AreaGraph(
            sites,
            Arrays.stream(kept).map(all::start).toArray(),
            Arrays.stream(kept).map(all::end).toArray(),
            Arrays.stream(kept).mapToDouble(all::weight).toArray());
    return new RegionMap(fitted, LabelPrior.fittedNeighbours(all, sites), Optional.empty());
  }

  /**
   * A new point gets the links that a fitted one would have: to its nearest sites, and to those
   * that would count it among theirs. The first alone may all lie in one tight clump of samples.
   */
  private static RegionMap ofPoints(PartitionData data) {
    int sites = data.sites();
    Sites locations = data.locations;
    AreaGraph graph = NearGraph.of(data.fittedSites());
    SiteSearch search = SiteSearch.among(locations, sites);
    int[][] neighbours = new int[locations.count()][];
    double[] reaches = new double[sites];
    for (int site = 0; site < sites; site++) {
      int from = site;
      neighbours[site] = graph.neighbours(site);
      reaches[site] =
          Arrays.stream(neighbours[site])
              .mapToDouble(other -> locations.distance(from, other))
              .sorted()
              .skip(NearGraph.NEIGHBOURS - 1)
              .findFirst()
              .orElse(Double.POSITIVE_INFINITY);
    }
    for (int site = sites; site < neighbours.length; site++) {
      int from = site;
      IntStream reaching =
          Arrays.stream(search.nearest(site, CANDIDATES))
              .filter(other -> locations.distance(from, other) < reaches[other]);
      neighbours[site] =
          IntStream.concat(Arrays.stream(search.nearest(site, NearGraph.NEIGHBOURS)), reaching)
              .distinct()
              .toArray();
    }
    return new RegionMap(graph, neighbours, Optional.of(locations));
  }
}
