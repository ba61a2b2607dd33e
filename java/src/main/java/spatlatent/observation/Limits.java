package spatlatent.observation;

import java.util.Arrays;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalTable;

/**
 * Each outcome's floor and ceiling, either of which may be infinite. A value at one is censored.
 */
public record Limits(double[] lower, double[] upper) {
  /** Reads any "lowerLimits" and "upperLimits". */
  public static Limits from(NamedArrays arrays, int outcomes) {
    if (arrays.has("lowerLimits")) {
      return new Limits(arrays.get("lowerLimits"), arrays.get("upperLimits"));
    }
    var none = new Limits(new double[outcomes], new double[outcomes]);
    Arrays.fill(none.lower, Double.NEGATIVE_INFINITY);
    Arrays.fill(none.upper, Double.POSITIVE_INFINITY);
    return none;
  }

  public boolean confines(int outcome) {
    return Double.isFinite(lower[outcome]) || Double.isFinite(upper[outcome]);
  }

  /** Returns 1 for a value at the ceiling, -1 for one at the floor, and otherwise 0. */
  public int side(int outcome, double value) {
    return value >= upper[outcome] ? 1 : value <= lower[outcome] ? -1 : 0;
  }

  /** Returns the value that would be recorded. */
  public double record(int outcome, double value) {
    return Math.max(lower[outcome], Math.min(upper[outcome], value));
  }

  /** Returns the mean of what would be recorded of a normal variable. */
  public double mean(int outcome, double mean, double deviation) {
    return mean
        + excess(lower[outcome] - mean, deviation)
        - excess(mean - upper[outcome], deviation);
  }

  /** Returns the mean of the positive part of a normal variable. */
  private static double excess(double mean, double deviation) {
    double z = mean / deviation;
    return Double.isInfinite(mean)
        ? 0
        : mean * NormalTable.cdf(z) + deviation * NormalTable.density(z);
  }
}
