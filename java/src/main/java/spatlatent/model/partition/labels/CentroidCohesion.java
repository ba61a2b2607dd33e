package spatlatent.model.partition.labels;

import java.util.Arrays;
import spatlatent.graph.Sites;
import spatlatent.math.StandardNormal;
import spatlatent.math.Vectors;
import spatlatent.partitions.Partition;

/**
 * Page and Quintana's C1, which falls with the sum of the sites' distances from their centroid. See
 * {@link Cohesion} for the reference.
 */
public final class CentroidCohesion extends Cohesion {
  /** From here on, three terms of Stirling's series are good to 1e-11. */
  private static final double STIRLING_FROM = 13;

  private final Sites sites;
  private final double alpha;
  private final double[] sumX;
  private final double[] sumY;

  /** Each cluster's coordinates side by side, so that the square roots vectorise. */
  private final double[][] memberX;

  private final double[][] memberY;
  private final int[] sizes;
  private final double[] distances;

  CentroidCohesion(Partition partition, SizeTerms terms, Sites sites, double alpha) {
    super(partition, terms);
    this.sites = sites;
    this.alpha = alpha;
    sumX = new double[partition.capacity()];
    sumY = new double[partition.capacity()];
    memberX = new double[partition.capacity()][0];
    memberY = new double[partition.capacity()][0];
    sizes = new int[partition.capacity()];
    distances = new double[partition.sites()];
  }

  @Override
  protected double evaluate(int cluster) {
    int size = partition.size(cluster);
    return score(size, totalDistance(cluster, sumX[cluster] / size, sumY[cluster] / size));
  }

  @Override
  protected double evaluateWith(int site, int cluster) {
    int size = partition.size(cluster) + 1;
    if (size == 1) {
      return bySize[1];
    }
    double x = (sumX[cluster] + sites.x()[site]) / size;
    double y = (sumY[cluster] + sites.y()[site]) / size;
    double dx = sites.x()[site] - x;
    double dy = sites.y()[site] - y;
    return score(size, totalDistance(cluster, x, y) + Math.sqrt(dx * dx + dy * dy));
  }

  private double totalDistance(int cluster, double x, double y) {
    double[] xs = memberX[cluster];
    double[] ys = memberY[cluster];
    int size = sizes[cluster];
    for (int i = 0; i < size; i++) {
      distances[i] = Math.sqrt((xs[i] - x) * (xs[i] - x) + (ys[i] - y) * (ys[i] - y));
    }
    return Vectors.sum(distances, 0, size);
  }

  private double score(int size, double total) {
    if (size == 1) {
      return bySize[1];
    }
    return bySize[size] - (total >= 1 ? logGamma(alpha * total) : Math.log(total));
  }

  /**
   * Returns log Gamma by Stirling's series, since the library's took as long as all the distances.
   */
  public static double logGamma(double argument) {
    double x = argument;
    double product = 1;
    for (; x < STIRLING_FROM; x++) {
      product *= x;
    }
    double inverse = 1 / x;
    double square = inverse * inverse;
    double series = inverse * (1.0 / 12 - square * (1.0 / 360 - square / 1260));
    double value = (x - 0.5) * Math.log(x) - x + 0.5 * StandardNormal.LOG_TWO_PI + series;
    return product == 1 ? value : value - Math.log(product);
  }

  @Override
  protected void clear(int cluster) {
    sumX[cluster] = 0;
    sumY[cluster] = 0;
    sizes[cluster] = 0;
  }

  @Override
  protected void include(int site, int cluster) {
    int position = sizes[cluster]++;
    if (position == memberX[cluster].length) {
      memberX[cluster] = Arrays.copyOf(memberX[cluster], 2 * position + 2);
      memberY[cluster] = Arrays.copyOf(memberY[cluster], 2 * position + 2);
    }
    memberX[cluster][position] = sites.x()[site];
    memberY[cluster][position] = sites.y()[site];
    sumX[cluster] += sites.x()[site];
    sumY[cluster] += sites.y()[site];
  }

  @Override
  protected void exclude(int site, int cluster) {
    int last = --sizes[cluster];
    int position = partition.position(site);
    memberX[cluster][position] = memberX[cluster][last];
    memberY[cluster][position] = memberY[cluster][last];
    sumX[cluster] -= sites.x()[site];
    sumY[cluster] -= sites.y()[site];
  }
}
