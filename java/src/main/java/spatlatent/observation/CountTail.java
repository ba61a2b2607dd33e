package spatlatent.observation;

import spatlatent.math.Expansion;
import spatlatent.math.Tabulated;

/** The chance that a count is at most, or at least, some value. It is log-concave in eta. */
public final class CountTail {
  /** A series stops at terms this small beside its sum. */
  private static final double NEGLIGIBLE = 1e-15;

  /** Deep inside its interval a count says nothing, but steps still divide by its curvature. */
  private static final double LEAST_CURVATURE = 1e-10;

  private final Family family;
  private final double scale;
  private final boolean upper;

  /** The highest count of the lower tail. */
  private final double last;

  private final double logConstant;

  /** Takes 1 as the side for "at least", and -1 for "at most". */
  public CountTail(Family family, double bound, double scale, int side) {
    this.family = family;
    this.scale = scale;
    upper = side > 0;
    last = upper ? bound - 1 : bound;
    logConstant = splitsRange() ? family.logConstant(last, scale) : 0;
  }

  private boolean splitsRange() {
    return last >= 0 && last < (family == Family.BINOMIAL ? scale : Double.POSITIVE_INFINITY);
  }

  /** Expands the log of the chance. */
  public void expand(double eta, Expansion out) {
    if (!splitsRange()) {
      out.set((last < 0) == upper ? 0 : Double.NEGATIVE_INFINITY, 0, LEAST_CURVATURE);
      return;
    }
    family.expand(last, scale, eta, out);
    double logMass = out.value + logConstant;
    double odds = Tabulated.exp(eta);
    // The tail that leaves out the mode has a falling series, and the other is its complement.
    boolean summedIsUpper = ratio(last, odds) < 1;
    double logSummed = logMass + Math.log(summedIsUpper ? sumAbove(odds) : sumUpTo(odds));
    double log = summedIsUpper == upper ? logSummed : Math.log1p(-Math.exp(logSummed));
    double share = family == Family.BINOMIAL ? family.inverseLink(eta) : 0;
    double crossing = family == Family.BINOMIAL ? (scale - last) * share : scale * odds;
    double slope = (upper ? 1 : -1) * crossing * Math.exp(logMass - log);
    double growth = last + 1 - (family == Family.BINOMIAL ? (scale + 1) * share : crossing);
    out.set(log, slope, Math.max(LEAST_CURVATURE, slope * (slope - growth)));
  }

  /** Returns the chance of one more than a count, over that of the count. */
  private double ratio(double count, double odds) {
    return odds * (family == Family.BINOMIAL ? scale - count : scale) / (count + 1);
  }

  private double sumAbove(double odds) {
    double term = ratio(last, odds);
    double sum = term;
    for (double count = last + 1; term > NEGLIGIBLE * sum; count++) {
      term *= ratio(count, odds);
      sum += term;
    }
    return sum;
  }

  private double sumUpTo(double odds) {
    double term = 1;
    double sum = 1;
    for (double count = last - 1; count >= 0 && term > NEGLIGIBLE * sum; count--) {
      term /= ratio(count, odds);
      sum += term;
    }
    return sum;
  }
}
