package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.Sites;
import spatlatent.math.Rng;

/** A field of variance 1 that is defined at every point, and so can be predicted at new sites. */
public interface PointField extends Field {
  /** Returns the correlation of the field at two points. */
  double correlation(double parameter, double distance);

  /** Tells whether values at some sites say anything about those at others. */
  default boolean isCorrelated() {
    return true;
  }

  /**
   * Draws a field of unit variance that has these correlations, though it may not be quite normal.
   * A site's value depends only on the seed and its own coordinates.
   */
  default double[] drawAt(Sites sites, double parameter, long seed) {
    double[] values = new double[sites.count()];
    Arrays.setAll(values, site -> new Rng(sites.seedAt(site, seed), 0).normal());
    return values;
  }
}
