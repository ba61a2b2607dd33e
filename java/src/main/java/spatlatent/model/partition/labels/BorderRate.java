package spatlatent.model.partition.labels;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;
import spatlatent.partitions.Partition;

/**
 * How many borders of regions a straight line crosses in a unit of distance, if they come at
 * random. Longer links between sites more often join two regions, which the graph alone cannot say.
 */
final class BorderRate {
  private static final int HALVINGS = 20;

  private BorderRate() {}

  /** Returns the rate under which the links that join two regions are most likely to be those. */
  static double of(Partition partition, AreaGraph graph, Sites sites) {
    double[] lengths = new double[graph.edges()];
    Arrays.setAll(lengths, e -> sites.distance(graph.start(e), graph.end(e)));
    double[] crossing =
        IntStream.range(0, lengths.length)
            .filter(e -> partition.label(graph.start(e)) != partition.label(graph.end(e)))
            .mapToDouble(e -> lengths[e])
            .toArray();
    double total = Arrays.stream(lengths).sum();
    // One more link within a region keeps the rate finite where every site is alone.
    double within = total - Arrays.stream(crossing).sum() + total / lengths.length;
    double low = 0;
    double high = crossing.length / within;
    for (int i = 0; i < HALVINGS; i++) {
      double rate = (low + high) / 2;
      if (Arrays.stream(crossing).map(d -> d / Math.expm1(rate * d)).sum() > within) {
        low = rate;
      } else {
        high = rate;
      }
    }
    return high;
  }
}
