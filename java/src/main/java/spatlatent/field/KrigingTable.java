package spatlatent.field;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import spatlatent.graph.SiteSearch;
import spatlatent.graph.Sites;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * Kriges many new sites under many decays. The weights depend only on the decay, and smoothly, so
 * they are found on a grid of decays and not for every draw. Safe to share between threads.
 */
public final class KrigingTable {
  /** In the log decay. Interpolating linearly then errs by under 1% of the field's deviation. */
  private static final double SPACING = 0.2;

  /** By new site, its weights on its neighbours and the share of the variance that is left. */
  private record Node(double[][] weights, double[] variances) {}

  private final PointField field;
  private final Sites sites;
  private final int fitted;
  private final boolean exact;
  private final int[][] neighbours;
  private final Map<Integer, Node> nodes = new ConcurrentHashMap<>();

  /**
   * Takes the fitted sites and then the new ones.
   *
   * @param most how many fitted sites each new one depends on, or 0 for all
   */
  public KrigingTable(PointField field, Sites sites, int fitted, int most) {
    this.field = field;
    this.sites = sites;
    this.fitted = fitted;
    exact = most == 0;
    neighbours = new int[sites.count() - fitted][];
    if (exact) {
      Arrays.fill(neighbours, IntStream.range(0, field.isCorrelated() ? fitted : 0).toArray());
    } else {
      SiteSearch search = SiteSearch.among(sites, fitted);
      Arrays.setAll(neighbours, i -> search.nearest(fitted + i, most));
    }
  }

  /** Returns the fitted sites that a new one, counted from 0, depends on. */
  public int[] neighbours(int site) {
    return neighbours[site];
  }

  /** Returns the new sites' means, given the values at the fitted ones. */
  public double[] means(double decay, double[] values) {
    Node lower = node(below(decay));
    Node upper = node(below(decay) + 1);
    double share = onGrid(decay) - below(decay);
    double[] means = new double[neighbours.length];
    double[] known = exact ? values : new double[neighbours[0].length];
    for (int i = 0; i < means.length; i++) {
      int count = neighbours[i].length;
      for (int k = 0; !exact && k < count; k++) {
        known[k] = values[neighbours[i][k]];
      }
      means[i] =
          (1 - share) * Vectors.dot(lower.weights[i], known, count)
              + share * Vectors.dot(upper.weights[i], known, count);
    }
    return means;
  }

  /** Returns the share of the process's variance that is left at each new site. */
  public double[] variances(double decay) {
    double share = onGrid(decay) - below(decay);
    double[] variances = new double[neighbours.length];
    Vectors.addScaled(1 - share, node(below(decay)).variances, variances, variances.length);
    Vectors.addScaled(share, node(below(decay) + 1).variances, variances, variances.length);
    return variances;
  }

  /** Frees the memory that only lower decays need. */
  void forgetBelow(double decay) {
    nodes.keySet().removeIf(index -> index < below(decay));
  }

  /**
   * Draws the new sites' departures from their means jointly, at unit variance: what kriging misses
   * of a new draw of the whole field. An average over many sites needs their correlation.
   */
  public double[] jointErrors(double decay, long seed) {
    double[] whole = field.drawAt(sites, decay, seed);
    return Vectors.difference(Arrays.copyOfRange(whole, fitted, whole.length), means(decay, whole));
  }

  private static double onGrid(double decay) {
    return Math.log(decay) / SPACING;
  }

  private static int below(double decay) {
    return (int) Math.floor(onGrid(decay));
  }

  private Node node(int index) {
    return nodes.computeIfAbsent(index, this::newNode);
  }

  private Node newNode(int index) {
    double decay = Math.exp(index * SPACING);
    var node = new Node(new double[neighbours.length][], new double[neighbours.length]);
    var kriging = new Kriging(field, sites);
    for (int i = 0; i < neighbours.length; i++) {
      Workers.stopIfCancelled();
      if (i == 0 || !exact) {
        kriging.factorAt(neighbours[i], decay);
      }
      node.weights[i] = kriging.weights(fitted + i);
      node.variances[i] = kriging.variance();
    }
    return node;
  }
}
