package spatlatent.math;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.primes.Primes;
import org.ejml.data.DMatrixRMaj;
import spatlatent.threads.Workers;

/**
 * Probabilities that a normal vector of mean zero lies in a rectangle, for predictions of joint
 * events. They are good to about 1e-9 in one or two dimensions, and about 1e-3 in more.
 *
 * <p>Two dimensions integrate over the correlation, after Plackett (1954), "A reduction formula for
 * normal multivariate integrals", Biometrika 41. More use the transformation of Genz (1992),
 * "Numerical computation of multivariate normal probabilities", Journal of Computational and
 * Graphical Statistics 1, averaged over a fixed lattice so that no random numbers are needed.
 */
public final class NormalRectangle {
  /** Gauss-Legendre points in each panel of the bivariate integral, enough for the stated error. */
  private static final int PANEL_POINTS = 12;

  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(PANEL_POINTS);

  /** Enough for the stated error and no more, since a prediction evaluates them for every draw. */
  private static final int LATTICE_POINTS = 512;

  /** Keeps probabilities off 0 and 1, and angles off 0, by a little more than rounding error. */
  private static final double EDGE = 1e-15;

  private final Covariance covariance;

  public NormalRectangle(Covariance covariance) {
    this.covariance = covariance;
  }

  /** Returns the probability; bounds may be infinite. */
  public double probability(double[] lower, double[] upper) {
    Workers.stopIfCancelled();
    double probability =
        switch (covariance.dimension()) {
          case 1 -> StandardNormal.between(lower[0] / deviation(0), upper[0] / deviation(0));
          case 2 -> bivariate(lower, upper);
          default -> multivariate(lower, upper, ScaleQuadrature.of(Double.POSITIVE_INFINITY));
        };
    return Math.max(0, Math.min(1, probability));
  }

  /** Returns the probability for the vector divided by a random scale, as a t vector is. */
  public double probability(double[] lower, double[] upper, ScaleQuadrature rule) {
    Workers.stopIfCancelled();
    if (covariance.dimension() > 2) {
      return multivariate(lower, upper, rule);
    }
    double[] below = new double[lower.length];
    double[] above = new double[lower.length];
    double sum = 0;
    for (int node = 0; node < rule.scales().length; node++) {
      Vectors.scale(rule.scales()[node], lower, below, below.length);
      Vectors.scale(rule.scales()[node], upper, above, above.length);
      sum += rule.weights()[node] * probability(below, above);
    }
    return sum;
  }

  private double deviation(int j) {
    return Math.sqrt(covariance.matrix().get(j, j));
  }

  private double bivariate(double[] lower, double[] upper) {
    double correlation = covariance.matrix().get(0, 1) / (deviation(0) * deviation(1));
    double left = lower[0] / deviation(0);
    double right = upper[0] / deviation(0);
    double bottom = lower[1] / deviation(1);
    double top = upper[1] / deviation(1);
    return StandardNormal.between(left, right) * StandardNormal.between(bottom, top)
        + correlationTerm(right, top, correlation)
        - correlationTerm(left, top, correlation)
        - correlationTerm(right, bottom, correlation)
        + correlationTerm(left, bottom, correlation);
  }

  /**
   * Returns what correlation adds to the distribution function at (h, k), by Plackett's identity.
   */
  private static double correlationTerm(double h, double k, double correlation) {
    if (Double.isInfinite(h) || Double.isInfinite(k)) {
      return 0;
    }
    if (correlation < 0) {
      return -correlationTerm(h, -k, -correlation);
    }
    // The integrand steepens as the angle acos(correlation) nears 0, so the panels shrink with it.
    double last = Math.max(Math.acos(Math.min(1, correlation)), EDGE);
    double sum = 0;
    for (double end = Math.PI / 2; end > last; end /= 2) {
      double start = Math.max(end / 2, last);
      double half = (end - start) / 2;
      for (int i = 0; i < RULE.getNumberOfPoints(); i++) {
        double cosine = Math.cos(start + half * (1 + RULE.getPoint(i)));
        double exponent = (h - k) * (h - k) / (2 * (1 - cosine * cosine)) + h * k / (1 + cosine);
        sum += half * RULE.getWeight(i) * Math.exp(-exponent);
      }
    }
    return sum / (2 * Math.PI);
  }

  private double multivariate(double[] lower, double[] upper, ScaleQuadrature rule) {
    int dimension = covariance.dimension();
    DMatrixRMaj factor = covariance.factor();
    double[] strides = richtmyerStrides(dimension);
    double[] standardised = new double[dimension];
    double sum = 0;
    for (int point = 0; point < LATTICE_POINTS; point++) {
      double product = 1;
      // The last element needs no lattice coordinate, which is thus free for the scale.
      double scale = rule.scaleAt(folded(point, strides[dimension - 1]));
      for (int j = 0; j < dimension; j++) {
        double shift = 0;
        for (int l = 0; l < j; l++) {
          shift += factor.get(j, l) * standardised[l];
        }
        double below = StandardNormal.cdf((scale * lower[j] - shift) / factor.get(j, j));
        double inside = StandardNormal.cdf((scale * upper[j] - shift) / factor.get(j, j)) - below;
        product *= inside;
        if (j < dimension - 1) {

          double level =
              Math.max(EDGE, Math.min(1 - EDGE, below + folded(point, strides[j]) * inside));
          standardised[j] = StandardNormal.quantile(level);
        }
      }
      sum += product;
    }
    return sum / LATTICE_POINTS;
  }

  private static double folded(int point, double stride) {
    double position = (point + 0.5) * stride;
    return 2 * Math.abs(position - Math.rint(position));
  }

  /**
   * Returns the lattice's generator: an even grid on the first axis, and roots of primes on the
   * rest.
   */
  private static double[] richtmyerStrides(int dimension) {
    double[] strides = new double[dimension];
    strides[0] = 0.5 / LATTICE_POINTS;
    int prime = 1;
    for (int j = 1; j < dimension; j++) {
      prime = Primes.nextPrime(prime + 1);
      strides[j] = Math.sqrt(prime);
    }
    return strides;
  }
}
