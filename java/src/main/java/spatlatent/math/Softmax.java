package spatlatent.math;

import spatlatent.threads.Work;

/** Turns log weights into probabilities, for many rows at once and in loops that vectorise. */
public final class Softmax {
  /** Beside the largest weight, 1, anything under exp(-40) is lost in rounding. */
  private static final double FLOOR = -40;

  /** Totals multiplied before one logarithm is taken; safe for 60,000 classes. */
  private static final int PRODUCT_LENGTH = 64;

  /** Brings every argument near enough to 0 for a short Taylor series; seven squarings undo it. */
  private static final double RANGE_REDUCTION = 1.0 / 128;

  private final double[] largest;
  private final double[] total;

  /** Makes room for at most this many rows. */
  public Softmax(int capacity) {
    largest = new double[capacity];
    total = new double[capacity];
  }

  /** Replaces log weights, indexed by class and row, with probabilities good to about 1e-14. */
  public void normalise(double[][] weights, int rows) {
    Work.add(4.0 * weights.length * rows);
    System.arraycopy(weights[0], 0, largest, 0, rows);
    for (int k = 1; k < weights.length; k++) {
      keepLarger(weights[k], largest, rows);
    }
    for (double[] column : weights) {
      reduceRange(column, largest, rows);
      taylorExp(column, 0, rows);
      restoreRange(column, 0, rows);
    }
    System.arraycopy(weights[0], 0, total, 0, rows);
    for (int k = 1; k < weights.length; k++) {
      Vectors.addScaled(1, weights[k], total, rows);
    }
    for (double[] column : weights) {
      Vectors.divide(column, total, rows);
    }
  }

  /** Replaces a range of log weights with weights relative to the largest; returns their sum. */
  public static double exponentiate(double[] weights, int from, int to) {
    double top = Double.NEGATIVE_INFINITY;
    for (int i = from; i < to; i++) {
      top = Math.max(top, weights[i]);
    }
    for (int i = from; i < to; i++) {
      weights[i] = Math.max(weights[i] - top, FLOOR) * RANGE_REDUCTION;
    }
    taylorExp(weights, from, to);
    restoreRange(weights, from, to);
    return Vectors.sum(weights, from, to);
  }

  /** Returns the log of the sum of a row's weights in the last call. */
  public double logNormaliser(int row) {
    return largest[row] + Math.log(total[row]);
  }

  /** Returns the sum of {@link #logNormaliser} over the rows. */
  public double sumOfLogNormalisers(int rows) {
    double sum = Vectors.sum(largest, 0, rows);
    for (int start = 0; start < rows; start += PRODUCT_LENGTH) {
      int end = Math.min(rows, start + PRODUCT_LENGTH);
      double product = 1;
      for (int i = start; i < end; i++) {
        product *= total[i];
      }
      sum += Math.log(product);
    }
    return sum;
  }

  private static void keepLarger(double[] x, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.max(out[i], x[i]);
    }
  }

  // exp(x) = exp(x / 128)^128, in three loops: neither one loop nor Math.exp would vectorise.
  private static void reduceRange(double[] x, double[] largest, int n) {
    for (int i = 0; i < n; i++) {
      x[i] = Math.max(x[i] - largest[i], FLOOR) * RANGE_REDUCTION;
    }
  }

  private static void taylorExp(double[] x, int from, int to) {
    for (int i = from; i < to; i++) {
      double t = x[i];
      double tail = 1.0 / 24 + t * (1.0 / 120 + t * (1.0 / 720 + t * (1.0 / 5040)));
      x[i] = 1 + t * (1 + t * (0.5 + t * (1.0 / 6 + t * tail)));
    }
  }

  private static void restoreRange(double[] x, int from, int to) {
    for (int i = from; i < to; i++) {
      double t = x[i];
      t *= t;
      t *= t;
      t *= t;
      t *= t;
      t *= t;
      t *= t;
      x[i] = t * t;
    }
  }
}
