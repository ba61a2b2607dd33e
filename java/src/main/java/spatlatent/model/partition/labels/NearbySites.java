package spatlatent.model.partition.labels;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.graph.Sites;
import spatlatent.math.Vectors;
import spatlatent.model.partition.data.PartitionData;

/**
 * Chooses the other sites whose clusters each site is offered. Any fixed choice keeps the moves
 * exact, but a site can move only while its own cluster is on offer, and gains nothing from a
 * cluster whose outcomes are unlike its own. So they are near it both on the map and in their
 * residuals from a rough fit.
 */
final class NearbySites {
  /** The neighbours at each scale: about one in each direction. */
  private static final int PER_SCALE = 4;

  /**
   * This share of the root of the number of sites count as outliers, at each end of each outcome.
   * Offering them each other's clusters then adds a few percent to a sweep.
   */
  private static final double OUTLIER_SHARE = 0.4;

  private NearbySites() {}

  /** Takes rough coefficients, by term and then outcome; or none, to ignore the outcomes. */
  static int[][] of(PartitionData data, double[] coefficients) {
    Sites sites = data.fittedSites();
    double[] levels = new double[data.sites()];
    double[][] residuals = new double[coefficients.length > 0 ? data.outcomes : 0][];
    for (int outcome = 0; outcome < residuals.length; outcome++) {
      residuals[outcome] = standardisedResiduals(data, coefficients, outcome);
      double agreement = Vectors.dot(levels, residuals[outcome], levels.length);
      Vectors.addScaled(agreement < 0 ? -1 : 1, residuals[outcome], levels, levels.length);
    }
    int[][] nearby = sites.multiscaleNeighbours(PER_SCALE, levels);
    int outliers = (int) (OUTLIER_SHARE * Math.sqrt(data.sites()));
    for (double[] values : residuals) {
      int[] order = Vectors.order(values);
      introduce(Arrays.copyOf(order, outliers), nearby);
      introduce(Arrays.copyOfRange(order, order.length - outliers, order.length), nearby);
    }
    return nearby;
  }

  /** Returns each site's mean residual, scaled to a sum of squares of 1; a missing one is 0. */
  private static double[] standardisedResiduals(
      PartitionData data, double[] coefficients, int outcome) {
    double[] means = new double[data.sites()];
    for (int row = 0; row < data.rows(); row++) {
      if (Arrays.binarySearch(data.observed(row), outcome) >= 0) {
        double residual = data.values[row][outcome];
        for (int term = 0; term < data.terms; term++) {
          residual -= data.regressors[row][term] * coefficients[term * data.outcomes + outcome];
        }
        int site = data.siteOf[row];
        means[site] += residual / (data.endRow(site) - data.firstRow(site));
      }
    }
    double norm = Math.sqrt(Vectors.dot(means, means, means.length));
    Vectors.scale(norm > 0 ? 1 / norm : 0, means, means, means.length);
    return means;
  }

  /**
   * Makes a group's sites nearby to each other. Outliers form small clusters that reach far across
   * the map, which they could otherwise join or leave only once in thousands of sweeps.
   */
  private static void introduce(int[] group, int[][] nearby) {
    for (int site : group) {
      nearby[site] =
          IntStream.concat(Arrays.stream(nearby[site]), Arrays.stream(group))
              .filter(other -> other != site)
              .distinct()
              .toArray();
    }
  }
}
