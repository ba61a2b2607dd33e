package spatlatent.field;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import spatlatent.graph.SiteSearch;
import spatlatent.graph.Sites;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * Extends stored draws of a field with several columns to new sites, each by one draw from its
 * distribution given the fitted sites. The kriging weights depend only on the decay, and smoothly,
 * so they are found on a grid of decays and not for every draw.
 */
public final class KrigedEffects {
  /** In the log decay. Interpolating linearly then errs by under 1% of the field's deviation. */
  private static final double SPACING = 0.2;

  /**
   * One stored draw.
   *
   * @param values by column and fitted site
   */
  public record Draw(double decay, Covariance covariance, double[][] values) {}

  /** By new site, its weights on its neighbours and the share of the variance that is left. */
  private record Node(double[][] weights, double[] variances) {}

  private final PointField field;
  private final Sites sites;
  private final int fitted;
  private final boolean exact;
  private final int[][] neighbours;

  /**
   * Takes the fitted sites and then the new ones.
   *
   * @param most how many fitted sites each new one depends on, or 0 for all
   */
  public KrigedEffects(PointField field, Sites sites, int fitted, int most) {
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

  /**
   * Returns the effects by draw, column and new site. A site's depend on the seed and its own
   * coordinates, and not on which other sites are asked for.
   */
  public double[][][] draw(List<Draw> draws, long seed) {
    double[][][] effects =
        new double[draws.size()][draws.get(0).values().length][neighbours.length];
    Rng[] rngs = new Rng[neighbours.length];
    Arrays.setAll(rngs, i -> new Rng(seedAt(fitted + i, seed), 0));
    Map<Integer, List<Integer>> byInterval =
        IntStream.range(0, draws.size())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    i -> (int) Math.floor(onGrid(draws.get(i))),
                    TreeMap::new,
                    Collectors.toList()));
    Map<Integer, Node> nodes = new TreeMap<>();
    byInterval.forEach(
        (interval, members) -> {
          nodes.keySet().removeIf(node -> node < interval);
          Node lower = nodes.computeIfAbsent(interval, this::node);
          Node upper = nodes.computeIfAbsent(interval + 1, this::node);
          for (int i : members) {
            extend(draws.get(i), lower, upper, rngs, effects[i]);
          }
        });
    return effects;
  }

  private long seedAt(int site, long seed) {
    long withX = new Rng(seed ^ Double.doubleToLongBits(sites.x()[site]), 0).index(1 << 30);
    return withX ^ Double.doubleToLongBits(sites.y()[site]);
  }

  private static double onGrid(Draw draw) {
    return Math.log(draw.decay()) / SPACING;
  }

  private Node node(int index) {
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

  private void extend(Draw draw, Node lower, Node upper, Rng[] rngs, double[][] out) {
    Workers.stopIfCancelled();
    double share = onGrid(draw) - Math.floor(onGrid(draw));
    double[][] noise = new double[out.length][neighbours.length];
    for (int i = 0; i < neighbours.length; i++) {
      double deviation = Math.sqrt((1 - share) * lower.variances[i] + share * upper.variances[i]);
      for (double[] column : noise) {
        column[i] = deviation * rngs[i].normal();
      }
    }
    Dense.combine(draw.covariance().factor(), noise, out, neighbours.length);
    double[] gathered = new double[neighbours[0].length];
    for (int j = 0; j < out.length; j++) {
      double[] known = exact ? draw.values()[j] : gathered;
      for (int i = 0; i < neighbours.length; i++) {
        for (int k = 0; !exact && k < gathered.length; k++) {
          gathered[k] = draw.values()[j][neighbours[i][k]];
        }
        out[j][i] +=
            (1 - share) * Vectors.dot(lower.weights[i], known, gathered.length)
                + share * Vectors.dot(upper.weights[i], known, gathered.length);
      }
    }
  }
}
