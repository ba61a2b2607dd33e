package spatlatent.model.partition.labels;

import spatlatent.graph.Sites;
import spatlatent.partitions.Partition;

/**
 * Page and Quintana's C2, which allows only clusters in which every two sites are close. See {@link
 * Cohesion} for the reference.
 */
final class BoundaryCohesion extends Cohesion {
  /**
   * A relative margin on the squared radius, far above rounding error and below any real
   * difference.
   */
  private static final double RADIUS_ROUNDING = 1e-10;

  /** Tells whether a site is close to all of a cluster's sites. */
  @FunctionalInterface
  private interface Closeness {
    boolean toAll(int site, int cluster);
  }

  private final Closeness closeness;

  private BoundaryCohesion(Partition partition, SizeTerms terms, Closeness closeness) {
    super(partition, terms);
    this.closeness = closeness;
  }

  /** Takes sites within a radius to be close. */
  static Cohesion within(Partition partition, SizeTerms terms, Sites sites, double radius) {
    // On a grid many distances equal the radius, and rounding must not decide among them.
    double limit = radius * radius * (1 + RADIUS_ROUNDING);
    double[] xs = sites.x();
    double[] ys = sites.y();
    return new BoundaryCohesion(
        partition,
        terms,
        (site, cluster) -> {
          int[] members = partition.members(cluster);
          for (int i = partition.size(cluster) - 1; i >= 0; i--) {
            double dx = xs[members[i]] - xs[site];
            double dy = ys[members[i]] - ys[site];
            if (dx * dx + dy * dy > limit) {
              return false;
            }
          }
          return true;
        });
  }

  /** Takes neighbours to be close. */
  static Cohesion among(Partition partition, SizeTerms terms, int[][] neighbours) {
    return new BoundaryCohesion(
        partition,
        terms,
        (site, cluster) -> {
          int inside = 0;
          for (int other : neighbours[site]) {
            inside += partition.label(other) == cluster ? 1 : 0;
          }
          return inside == partition.size(cluster);
        });
  }

  @Override
  public boolean allows(int site, int cluster) {
    return closeness.toAll(site, cluster);
  }

  @Override
  protected double evaluate(int cluster) {
    return bySize[partition.size(cluster)];
  }

  @Override
  protected double evaluateWith(int site, int cluster) {
    return allows(site, cluster) ? bySize[partition.size(cluster) + 1] : Double.NEGATIVE_INFINITY;
  }
}
