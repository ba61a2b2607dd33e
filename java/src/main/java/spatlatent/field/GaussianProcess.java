package spatlatent.field;

import java.util.Optional;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;

/**
 * The Gaussian process with correlation exp(-decay distance), whose parameter is the decay. Its
 * precision is either exact, or that of the nearest-neighbour approximation.
 */
final class GaussianProcess implements PointField {
  /** One way to find the precision on some sites. */
  interface Inversion {
    AreaGraph graph();

    /** See {@link Field#evaluate}. */
    double evaluate(double decay, double[] entries);
  }

  private final Sites sites;
  private final int neighbours;
  private final ParameterRange range;
  private Optional<Inversion> inversion = Optional.empty();

  /** Takes how many neighbours each site conditions on, or 0 for the exact process. */
  GaussianProcess(Sites sites, int neighbours, ParameterRange range) {
    this.sites = sites;
    this.neighbours = neighbours;
    this.range = range;
  }

  static double exponential(double decay, double distance) {
    return Math.exp(-decay * distance);
  }

  @Override
  public double correlation(double decay, double distance) {
    return exponential(decay, distance);
  }

  @Override
  public ParameterRange range() {
    return range;
  }

  @Override
  public int areas() {
    return sites.count();
  }

  @Override
  public AreaGraph graph() {
    return inversion().graph();
  }

  @Override
  public double evaluate(double decay, double[] entries) {
    return inversion().evaluate(decay, entries);
  }

  /** It is made at first use, since kriging needs only the correlations. */
  private synchronized Inversion inversion() {
    if (inversion.isEmpty()) {
      inversion =
          Optional.of(
              neighbours == 0
                  ? new ExactProcess(sites.completeGraph())
                  : new NeighbourProcess(sites, neighbours));
    }
    return inversion.get();
  }
}
