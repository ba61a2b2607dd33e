package spatlatent.summary;

import java.util.Arrays;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import spatlatent.math.NormalTable;

/** A rising, piecewise linear map under which a sample's values look standard normal. */
final class NormalScores {
  private static final double[] KNOTS = {-2, -1.2, -0.5, 0, 0.5, 1.2, 2};

  private final double[] quantiles;

  NormalScores(double[] sample) {
    var percentile = new Percentile();
    percentile.setData(sample);
    quantiles =
        Arrays.stream(KNOTS).map(z -> percentile.evaluate(100 * NormalTable.cdf(z))).toArray();
  }

  double scoreOf(double value) {
    return interpolate(quantiles, KNOTS, value);
  }

  double valueAt(double score) {
    return interpolate(KNOTS, quantiles, score);
  }

  /** Returns the log of the value's slope in the score. */
  double logSlope(double score) {
    int piece = piece(KNOTS, score);
    return Math.log((quantiles[piece + 1] - quantiles[piece]) / (KNOTS[piece + 1] - KNOTS[piece]));
  }

  private static double interpolate(double[] from, double[] to, double at) {
    int piece = piece(from, at);
    return to[piece]
        + (at - from[piece]) * (to[piece + 1] - to[piece]) / (from[piece + 1] - from[piece]);
  }

  private static int piece(double[] knots, double at) {
    int piece = 0;
    while (piece < knots.length - 2 && at > knots[piece + 1]) {
      piece++;
    }
    return piece;
  }
}
