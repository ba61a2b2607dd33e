package spatlatent.design;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;

/**
 * The power to which each row's likelihood is raised. That gives the pseudo-posterior of Savitsky
 * and Toth (2016), "Bayesian estimation under informative sampling", Electronic Journal of
 * Statistics 10, 1677-1708.
 *
 * <p>A fractional power of a sum is no sum of powers, so with unequal weights no step may condition
 * on a row's label, traits or missing values.
 */
public record SamplingWeights(double[] values, boolean unequal) {
  /** Reads any "weight"; without it every row counts once. */
  public static SamplingWeights from(NamedArrays arrays, int rows) {
    return arrays.has("weight") ? new SamplingWeights(arrays.get("weight"), true) : equal(rows);
  }

  public static SamplingWeights equal(int rows) {
    double[] ones = new double[rows];
    Arrays.fill(ones, 1);
    return new SamplingWeights(ones, false);
  }

  public SamplingWeights select(int[] rows) {
    return new SamplingWeights(
        Arrays.stream(rows).mapToDouble(row -> values[row]).toArray(), unequal);
  }

  /**
   * Returns the variance of a weighted score total over its information, if rows are independent.
   */
  public double varianceFactor() {
    return Vectors.dot(values, values, values.length) / Vectors.sum(values, 0, values.length);
  }

  /** Returns how many rows of equal weight would say as much, by Kish's rule. */
  public double effectiveRows() {
    return Vectors.sum(values, 0, values.length) / varianceFactor();
  }

  /** Returns the total weight of each run of rows. */
  public double[] totals(Runs runs) {
    return IntStream.range(0, runs.count())
        .mapToDouble(run -> Vectors.sum(values, runs.start(run), runs.end(run)))
        .toArray();
  }
}
