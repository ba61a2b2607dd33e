package spatlatent.math;

import java.util.Arrays;

/**
 * The mean and variance of each element of a stream of vectors, without storing them or losing
 * digits to cancellation. See Welford (1962), "Note on a method for calculating corrected sums of
 * squares and products", Technometrics 4.
 */
public final class RunningMoments {
  private double[] means = new double[0];
  private double[] squares = new double[0];
  private int count;

  public void observe(double[] values) {
    if (count++ == 0) {
      means = new double[values.length];
      squares = new double[values.length];
    }
    double weight = 1.0 / count;
    for (int i = 0; i < values.length; i++) {
      double deviation = values[i] - means[i];
      means[i] += weight * deviation;
      squares[i] += deviation * (values[i] - means[i]);
    }
  }

  public int count() {
    return count;
  }

  public double[] means() {
    return means;
  }

  public double[] variances() {
    return Arrays.stream(squares).map(sum -> sum / (count - 1)).toArray();
  }
}
