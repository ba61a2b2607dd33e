package spatlatent.field;

import java.util.Optional;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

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

  /** Any number gives the right covariance, and this many nearly the right shape. */
  private static final int WAVES = 48;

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

  /**
   * Sums waves whose frequencies follow the correlation's spectrum, a bivariate Cauchy: Shinozuka
   * and Jan (1972), "Digital simulation of random processes and its applications", Journal of Sound
   * and Vibration 25.
   */
  @Override
  public double[] drawAt(Sites at, double decay, long seed) {
    var rng = new Rng(seed, 0);
    double[] values = new double[at.count()];
    for (int wave = 0; wave < WAVES; wave++) {
      double scale = decay / Math.abs(rng.normal());
      double east = scale * rng.normal();
      double north = scale * rng.normal();
      double phase = rng.uniform(0, 2 * Math.PI);
      for (int site = 0; site < values.length; site++) {
        values[site] += Math.cos(east * at.x()[site] + north * at.y()[site] + phase);
      }
    }
    Vectors.scale(Math.sqrt(2.0 / WAVES), values, values, values.length);
    return values;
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
