package spatlatent.observation;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalTable;

/**
 * Each outcome's floor and ceiling, either of which may be infinite. A value at one is censored. If
 * both are 0 the outcome is binary: 1 above that, and otherwise 0, as in a probit model.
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

  public boolean isBinary(int outcome) {
    return lower[outcome] == upper[outcome];
  }

  /** Returns the value on the model's scale that a recorded one is, or lies beyond. */
  public double cut(int outcome, double recorded) {
    return isBinary(outcome) && !Double.isNaN(recorded) ? 0 : recorded;
  }

  /** Returns 1 for a value at the ceiling, -1 for one at the floor, and otherwise 0. */
  public int side(int outcome, double value) {
    return value <= lower[outcome] ? -1 : value >= upper[outcome] ? 1 : 0;
  }

  /** Returns the outcomes of a row that are neither missing nor at a limit. */
  public int[] within(double[] row) {
    return IntStream.range(0, row.length)
        .filter(j -> !Double.isNaN(row[j]) && side(j, row[j]) == 0)
        .toArray();
  }

  /** Returns the value that would be recorded. */
  public double record(int outcome, double value) {
    if (isBinary(outcome)) {
      return value > 0 ? 1 : 0;
    }
    return Math.max(lower[outcome], Math.min(upper[outcome], value));
  }

  /** Returns the mean of what would be recorded of a normal true value, or of a count's rate. */
  public double mean(Family family, int outcome, double mean, double variance) {
    if (family != Family.NORMAL) {
      return family.meanRate(mean, variance);
    }
    return variance == 0 ? record(outcome, mean) : mean(outcome, mean, Math.sqrt(variance));
  }

  /** Returns the mean of what would be recorded of a normal variable. */
  public double mean(int outcome, double mean, double deviation) {
    if (isBinary(outcome)) {
      return NormalTable.cdf(mean / deviation);
    }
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
