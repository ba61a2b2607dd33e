package spatlatent.model.partition.labels;

import org.apache.commons.numbers.gamma.LogGamma;
import spatlatent.graph.Sites;
import spatlatent.math.Tabulated;
import spatlatent.partitions.Partition;

/**
 * Page and Quintana's C3 and C4: the likelihood of a cluster's sites as normal vectors, averaged
 * over a normal-inverse-Wishart prior (C3) or over the posterior that the same sites give (C4).
 * Both follow from running moments, so a site moves in constant time. See {@link Cohesion} for the
 * reference.
 */
final class MarginalCohesion extends Cohesion {
  /** The sums of x, y, xx, xy and yy. */
  private static final int MOMENTS = 5;

  /**
   * The normal-inverse-Wishart prior.
   *
   * @param centre its mean (mu0), or nothing for each cluster's own centroid
   * @param weight of that mean, in sites (kappa0)
   * @param scale its matrix (Lambda0), column by column
   * @param doubleDip whether the sites also update the prior
   */
  record Constants(double[] centre, double weight, double df, double[] scale, boolean doubleDip) {
    /** Adds to a table by size the log of what does not depend on where the sites lie. */
    void addSizeTerms(double[] bySize) {
      for (int size = 1; size < bySize.length; size++) {
        int before = doubleDip ? size : 0;
        bySize[size] += logNormaliser(before + size) - logNormaliser(before);
        bySize[size] -= size * Math.log(Math.PI);
        bySize[size] +=
            doubleDip ? 0 : df / 2 * Math.log(scale[0] * scale[3] - scale[1] * scale[2]);
      }
    }

    private double logNormaliser(int sites) {
      double half = (df + sites) / 2;
      return LogGamma.value(half) + LogGamma.value(half - 0.5) - Math.log(weight + sites);
    }
  }

  private final Constants constants;
  private final double scaleXx;
  private final double scaleXy;
  private final double scaleYy;
  private final boolean fixedCentre;
  private final double[] xs;
  private final double[] ys;
  private final double[] moments;
  private final int[] sizes;

  MarginalCohesion(Partition partition, SizeTerms terms, Sites sites, Constants constants) {
    super(partition, terms);
    this.constants = constants;
    scaleXx = constants.scale()[0];
    scaleXy = constants.scale()[1];
    scaleYy = constants.scale()[3];
    fixedCentre = constants.centre().length > 0;
    xs = sites.x();
    ys = sites.y();
    moments = new double[MOMENTS * (partition.capacity() + DRAFTS)];
    sizes = new int[partition.capacity() + DRAFTS];
  }

  @Override
  protected double evaluate(int cluster) {
    return score(sizes[cluster], cluster, 0, 0);
  }

  @Override
  protected double evaluateWith(int site, int cluster) {
    int size = partition.size(cluster);
    if (size == 0) {
      clear(cluster);
    }
    return score(size + 1, cluster, xs[site], ys[site]);
  }

  @Override
  protected void evaluateWithEach(int site, int[] clusters, int count, double[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = score(sizes[clusters[i]] + 1, clusters[i], xs[site], ys[site]);
    }
  }

  @Override
  protected double evaluateWithout(int site, int cluster) {
    int at = MOMENTS * cluster;
    double x = xs[site];
    double y = ys[site];
    return score(
        sizes[cluster] - 1,
        moments[at] - x,
        moments[at + 1] - y,
        moments[at + 2] - x * x,
        moments[at + 3] - x * y,
        moments[at + 4] - y * y);
  }

  @Override
  protected boolean isAdditive() {
    return true;
  }

  @Override
  protected double evaluateMerged(int kept, int absorbed) {
    int one = MOMENTS * kept;
    int other = MOMENTS * absorbed;
    return score(
        sizes[kept] + sizes[absorbed],
        moments[one] + moments[other],
        moments[one + 1] + moments[other + 1],
        moments[one + 2] + moments[other + 2],
        moments[one + 3] + moments[other + 3],
        moments[one + 4] + moments[other + 4]);
  }

  private double score(int size, int cluster, double x, double y) {
    int at = MOMENTS * cluster;
    return score(
        size,
        moments[at] + x,
        moments[at + 1] + y,
        moments[at + 2] + x * x,
        moments[at + 3] + x * y,
        moments[at + 4] + y * y);
  }

  private double score(
      int size, double sumX, double sumY, double sumXx, double sumXy, double sumYy) {
    double reciprocal = 1.0 / size;
    double meanX = sumX * reciprocal;
    double meanY = sumY * reciprocal;
    double xx = sumXx - sumX * meanX;
    double xy = sumXy - sumX * meanY;
    double yy = sumYy - sumY * meanY;
    double once = logScale(size, xx, xy, yy, meanX, meanY);
    if (!constants.doubleDip()) {
      return bySize[size] - once;
    }
    return bySize[size] + once - logScale(2 * size, 2 * xx, 2 * xy, 2 * yy, meanX, meanY);
  }

  /** Returns the log determinant of the posterior's matrix, times half its degrees of freedom. */
  private double logScale(int size, double xx, double xy, double yy, double meanX, double meanY) {
    double a = scaleXx + xx;
    double b = scaleXy + xy;
    double c = scaleYy + yy;
    if (fixedCentre) {
      double weight = constants.weight() * size / (constants.weight() + size);
      double dx = meanX - constants.centre()[0];
      double dy = meanY - constants.centre()[1];
      a += weight * dx * dx;
      b += weight * dx * dy;
      c += weight * dy * dy;
    }
    return 0.5 * (constants.df() + size) * Tabulated.log(a * c - b * b);
  }

  @Override
  protected void clear(int cluster) {
    sizes[cluster] = 0;
    for (int i = 0; i < MOMENTS; i++) {
      moments[MOMENTS * cluster + i] = 0;
    }
  }

  @Override
  protected void include(int site, int cluster) {
    sizes[cluster]++;
    addMoments(1, site, MOMENTS * cluster);
  }

  @Override
  protected void exclude(int site, int cluster) {
    sizes[cluster]--;
    addMoments(-1, site, MOMENTS * cluster);
  }

  private void addMoments(double sign, int site, int at) {
    double x = sign * xs[site];
    double y = sign * ys[site];
    moments[at] += x;
    moments[at + 1] += y;
    moments[at + 2] += x * xs[site];
    moments[at + 3] += x * ys[site];
    moments[at + 4] += y * ys[site];
  }
}
