package spatlatent.model.factor.parameters;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;

/**
 * Which indicators have a shift of their own at which times, and its prior: Student's t, with a
 * scale that all share and that has a gamma prior. Heavy tails let one indicator drift far while
 * the scale holds the others to the index.
 *
 * @param units by shift, the standard deviation of its indicator, in which the scale is measured
 */
public record ShiftPrior(
    int[] indicators, int[] times, double[] units, double df, double shape, double rate) {

  /** Reads arrays that are named as the components are, or none if there is no shift. */
  public static ShiftPrior from(NamedArrays arrays) {
    if (!arrays.has("indicators")) {
      return new ShiftPrior(new int[0], new int[0], new double[0], 1, 1, 1);
    }
    return new ShiftPrior(
        arrays.integers("indicators"),
        arrays.integers("times"),
        arrays.get("units"),
        arrays.scalar("df"),
        arrays.scalar("shape"),
        arrays.scalar("rate"));
  }

  public int count() {
    return indicators.length;
  }

  /** Returns the numbers of one indicator's shifts. */
  public int[] of(int indicator) {
    return IntStream.range(0, count()).filter(k -> indicators[k] == indicator).toArray();
  }

  /** Returns the number of each indicator's shift at each time, or -1 where it has none. */
  public int[][] byIndicatorAndTime(int indicatorCount, int timeCount) {
    int[][] numbers = new int[indicatorCount][timeCount];
    Arrays.stream(numbers).forEach(own -> Arrays.fill(own, -1));
    IntStream.range(0, count()).forEach(k -> numbers[indicators[k]][times[k]] = k);
    return numbers;
  }

  public double logDensity(int shift, double value, double scale) {
    double standard = value / (scale * units[shift]);
    return -Math.log(scale) - 0.5 * (df + 1) * Math.log1p(standard * standard / df);
  }

  /** Returns the log prior of the log scale. */
  double logScaleDensity(double scale) {
    return shape * Math.log(scale) - rate * scale;
  }
}
