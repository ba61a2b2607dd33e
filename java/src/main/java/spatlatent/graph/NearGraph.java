package spatlatent.graph;

import java.util.Arrays;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** A connected graph of points, which links each to its nearest few. */
public final class NearGraph {
  /** Links run both ways, so a site has about six neighbours, as in a triangulation. */
  public static final int NEIGHBOURS = 5;

  private NearGraph() {}

  /** Where that leaves pieces, each is linked to the nearest site outside it until none is left. */
  public static AreaGraph of(Sites sites) {
    SiteSearch search = SiteSearch.among(sites, sites.count());
    NavigableSet<Long> links = new TreeSet<>();
    for (int site = 0; site < sites.count(); site++) {
      for (int other : search.nearest(site, NEIGHBOURS)) {
        links.add(link(site, other));
      }
    }
    AreaGraph graph = graph(sites, links);
    while (graph.pieces() > 1) {
      Arrays.stream(bridges(sites, graph)).forEach(links::add);
      graph = graph(sites, links);
    }
    return graph;
  }

  /** Returns the shortest link out of each piece but the largest. */
  private static long[] bridges(Sites sites, AreaGraph graph) {
    int largest = graph.largestPiece();
    long[] bridges = new long[graph.pieces()];
    double[] shortest = new double[graph.pieces()];
    Arrays.fill(shortest, Double.POSITIVE_INFINITY);
    for (int site = 0; site < sites.count(); site++) {
      int piece = graph.pieceOf(site);
      for (int other = 0; piece != largest && other < sites.count(); other++) {
        if (graph.pieceOf(other) != piece && sites.distance(site, other) < shortest[piece]) {
          shortest[piece] = sites.distance(site, other);
          bridges[piece] = link(site, other);
        }
      }
    }
    return IntStream.range(0, bridges.length)
        .filter(piece -> piece != largest)
        .mapToLong(piece -> bridges[piece])
        .toArray();
  }

  private static long link(int site, int other) {
    return (long) Math.min(site, other) << Integer.SIZE | Math.max(site, other);
  }

  private static AreaGraph graph(Sites sites, NavigableSet<Long> links) {
    return new AreaGraph(
        sites.count(),
        links.stream().mapToInt(link -> (int) (link >> Integer.SIZE)).toArray(),
        links.stream().mapToInt(Long::intValue).toArray(),
        links.stream().mapToDouble(link -> 1).toArray());
  }
}
