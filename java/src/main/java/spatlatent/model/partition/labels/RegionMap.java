package spatlatent.model.partition.labels;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.NearGraph;
import spatlatent.graph.SiteSearch;
import spatlatent.math.NamedArrays;
import spatlatent.model.partition.data.PartitionData;

/**
 * The graph on which contiguous regions are connected.
 *
 * @param fitted the graph of the fitted sites
 * @param neighbours by location, which may be a new site, its neighbours among those
 */
record RegionMap(AreaGraph fitted, int[][] neighbours) {
  /** Reads any graph of the locations. Without one, near points are neighbours. */
  static RegionMap from(NamedArrays constants, PartitionData data) {
    int sites = data.sites();
    if (!constants.has("areas")) {
      AreaGraph graph = NearGraph.of(data.fittedSites());
      SiteSearch search = SiteSearch.among(data.locations, sites);
      return new RegionMap(
          graph,
          IntStream.range(0, data.locations.count())
              .mapToObj(
                  site ->
                      site < sites
                          ? graph.neighbours(site)
                          : search.nearest(site, NearGraph.NEIGHBOURS))
              .toArray(int[][]::new));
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
    return new RegionMap(fitted, LabelPrior.fittedNeighbours(all, sites));
  }
}
