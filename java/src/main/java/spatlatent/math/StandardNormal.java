package spatlatent.math;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.InverseErfc;

/** The standard normal distribution function and its inverse. */
public final class StandardNormal {
  /** Each element of a normal vector adds this to minus twice its log density. */
  public static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  private static final double ROOT_TWO = Math.sqrt(2);

  private StandardNormal() {}

  public static double cdf(double x) {
    return 0.5 * Erfc.value(-x / ROOT_TWO);
  }

  /** Returns the probability of an interval, without losing digits in the upper tail. */
  public static double between(double lower, double upper) {
    return lower > 0 ? cdf(-lower) - cdf(-upper) : cdf(upper) - cdf(lower);
  }

  public static double quantile(double probability) {
    return -ROOT_TWO * InverseErfc.value(2 * probability);
  }
}
