package spatlatent.math;

/**
 * A log rate a that is normal about zero, given that a count was seen where exposure * exp(a) was
 * expected. Its likelihood is taken as exp(count * a - exposure * exp(a)).
 */
public final class PoissonLogNormal {
  /** After a step this short, the mode is off by about its square. */
  private static final double LAST_STEP = 1e-3;

  private static final double LONGEST_STEP = 2;
  private static final int MOST_STEPS = 200;

  /** Under this fourth cumulant, Laplace's method with one correction errs by under 1e-4. */
  private static final double SMALL_KURTOSIS = 0.03;

  private PoissonLogNormal() {}

  private static double mode(double count, double exposure, double variance) {
    double weight = (count + 0.5) * variance;
    double mode =
        Math.min(count * variance, Tabulated.log((count + 0.5) / exposure) * weight / (1 + weight));
    double step = 1;
    for (int i = 0; i < MOST_STEPS && Math.abs(step) > LAST_STEP; i++) {
      double expected = exposure * Tabulated.exp(mode);
      step = ((count - expected) * variance - mode) / (expected * variance + 1);
      mode += Math.min(step, LONGEST_STEP);
    }
    return mode;
  }

  /** Returns the log of the likelihood's mean under the prior. */
  public static double logEvidence(double count, double exposure, double variance) {
    double mode = mode(count, exposure, variance);
    double expected = exposure * Tabulated.exp(mode);
    double shrinkage = 1 / (expected * variance + 1);
    double spread = variance * shrinkage;
    double kurtosis = expected * spread * spread;
    double correction =
        kurtosis < SMALL_KURTOSIS
            ? 1 + kurtosis * (5.0 / 24 * expected * spread - 1.0 / 8)
            : meanOfRemainder(expected, Math.sqrt(spread));
    return count * mode
        - expected
        - 0.5 * mode * mode / variance
        + 0.5 * Tabulated.log(shrinkage * correction * correction);
  }

  /** Returns the mean, under the normal approximation, of what that leaves out of the density. */
  private static double meanOfRemainder(double expected, double deviation) {
    GaussHermite.Rule rule = GaussHermite.ofSize(GaussHermite.SIZE);
    double sum = 0;
    for (int node = 0; node < rule.size(); node++) {
      double gap = deviation * rule.nodes()[node];
      double remainder = Tabulated.exp(gap) - 1 - gap * (1 + 0.5 * gap);
      sum += rule.weights()[node] * Tabulated.exp(-expected * remainder);
    }
    return sum;
  }

  /**
   * Draws from the posterior by rejection. The envelope replaces the weaker of the prior and the
   * likelihood with its tangent near the mode.
   */
  public static double draw(double count, double exposure, double variance, Rng rng) {
    double mode = mode(count, exposure, variance);
    double expected = exposure * Math.exp(mode);
    double shape = count - mode / variance;
    boolean byLikelihood = expected * variance > 1 && shape > 0;
    while (true) {
      double draw =
          byLikelihood
              ? rng.logGammaVariate(shape) - Math.log(exposure)
              : (count - expected) * variance + Math.sqrt(variance) * rng.normal();
      double gap = draw - mode;
      double shortfall =
          byLikelihood ? 0.5 * gap * gap / variance : expected * (Math.expm1(gap) - gap);
      if (!(Math.log(rng.uniform()) > -shortfall)) {
        return draw;
      }
    }
  }
}
