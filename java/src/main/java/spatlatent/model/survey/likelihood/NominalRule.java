package spatlatent.model.survey.likelihood;

import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/**
 * Gauss-Legendre quadrature over the largest of a nominal item's latent values, where that is
 * positive.
 *
 * @param points on (0, 1)
 */
record NominalRule(double lower, double range, double[] points, double[] weights) {
  /** The largest rule that is tabulated, which bounds the cost at a very strict tolerance. */
  static final int MOST_POINTS = 100;

  /** Even a short range holds a bell-shaped integrand, which fewer points would not resolve. */
  private static final int FEWEST_POINTS = 12;

  /**
   * These integrals are this much more accurate than the traits' rule, as a row multiplies many.
   */
  private static final double TOLERANCE_MARGIN = 30;

  /** Points per latent standard deviation, as a multiple of the root of minus the log error. */
  private static final double POINT_DENSITY = 0.5;

  /** Its growth with the log of the number of coordinates, whose largest has a narrower density. */
  private static final double POINT_DENSITY_GROWTH = 0.16;

  private static final GaussIntegratorFactory FACTORY = new GaussIntegratorFactory();

  /** By their number of points. */
  private static final NominalRule[] UNIT_RULES =
      IntStream.rangeClosed(0, MOST_POINTS)
          .mapToObj(NominalRule::legendre)
          .toArray(NominalRule[]::new);

  /** How far a rule reaches from the largest mean, and its points per unit. */
  record Resolution(double halfWidth, double pointDensity) {
    /**
     * The error of cutting the tails falls as exp(-c range^2), and that of Gauss's rule as exp(-c
     * points^2), so both settings grow with the root of minus the log error.
     */
    static Resolution of(int dims, double tolerance) {
      double rootLogAccuracy = Math.sqrt(Math.log(TOLERANCE_MARGIN / tolerance));
      return new Resolution(
          Math.sqrt(2) * rootLogAccuracy,
          rootLogAccuracy * (POINT_DENSITY + POINT_DENSITY_GROWTH * Math.log(dims)));
    }

    NominalRule around(double largestMean) {
      double lower = Math.max(0, largestMean - halfWidth);
      // Far above every mean the integrands fall faster, and need a shorter range.
      double reach =
          largestMean > 0
              ? halfWidth
              : Math.sqrt(largestMean * largestMean + halfWidth * halfWidth);
      double range = largestMean + reach - lower;
      NominalRule unit =
          UNIT_RULES[Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, (int) (pointDensity * range)))];
      return new NominalRule(lower, range, unit.points, unit.weights);
    }
  }

  private static NominalRule legendre(int count) {
    GaussIntegrator rule = FACTORY.legendre(Math.max(1, count), 0, 1);
    return new NominalRule(
        0,
        1,
        IntStream.range(0, count).mapToDouble(rule::getPoint).toArray(),
        IntStream.range(0, count).mapToDouble(rule::getWeight).toArray());
  }

  int count() {
    return points.length;
  }

  double point(int index) {
    return lower + range * points[index];
  }

  double weight(int index) {
    return range * weights[index];
  }
}
