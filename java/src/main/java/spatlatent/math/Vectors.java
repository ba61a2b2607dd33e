package spatlatent.math;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * Loops over primitive arrays. Each is short, branch-free and indexes all its arrays alike, which
 * is what the JIT needs to vectorise it.
 */
public final class Vectors {
  private Vectors() {}

  /** Sets the first n elements of out to factor * x. */
  public static void scale(double factor, double[] x, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = factor * x[i];
    }
  }

  /** Adds factor * x to the first n elements of out. */
  public static void addScaled(double factor, double[] x, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] += factor * x[i];
    }
  }

  /** Returns x - y. */
  public static double[] difference(double[] x, double[] y) {
    double[] out = x.clone();
    addScaled(-1, y, out, out.length);
    return out;
  }

  /** Adds a constant to the first n elements of out. */
  public static void shift(double constant, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] += constant;
    }
  }

  /** Sets the first n elements of out to x * y, elementwise. */
  public static void multiply(double[] x, double[] y, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = x[i] * y[i];
    }
  }

  /** Sets the first n elements of out to factor * x * y, elementwise. */
  public static void multiply(double factor, double[] x, double[] y, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = factor * x[i] * y[i];
    }
  }

  /** Divides the first n elements of out, elementwise. */
  public static void divide(double[] out, double[] by, int n) {
    for (int i = 0; i < n; i++) {
      out[i] /= by[i];
    }
  }

  /** Adds factor * x * y, elementwise, to the first n elements of out. */
  public static void addProduct(double factor, double[] x, double[] y, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] += factor * x[i] * y[i];
    }
  }

  /** Returns the inner product of the first n elements. */
  public static double dot(double[] x, double[] y, int n) {
    return dot(x, y, 0, n);
  }

  /** Returns the inner product over a range. */
  public static double dot(double[] x, double[] y, int from, int to) {
    // The JIT may not reorder a floating-point sum, so four sums stand in for vector lanes.
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = from;
    for (; i < to - 3; i += 4) {
      a += x[i] * y[i];
      b += x[i + 1] * y[i + 1];
      c += x[i + 2] * y[i + 2];
      d += x[i + 3] * y[i + 3];
    }
    for (; i < to; i++) {
      a += x[i] * y[i];
    }
    return (a + b) + (c + d);
  }

  /** Adds x's inner product with each of the first few columns to out, loading x less often. */
  public static void addDots(double[] x, double[][] columns, int count, double[] out, int n) {
    int j = 0;
    for (; j + 4 <= count; j += 4) {
      double[] first = columns[j];
      double[] second = columns[j + 1];
      double[] third = columns[j + 2];
      double[] fourth = columns[j + 3];
      double a = 0;
      double b = 0;
      double c = 0;
      double d = 0;
      for (int i = 0; i < n; i++) {
        a += x[i] * first[i];
        b += x[i] * second[i];
        c += x[i] * third[i];
        d += x[i] * fourth[i];
      }
      out[j] += a;
      out[j + 1] += b;
      out[j + 2] += c;
      out[j + 3] += d;
    }
    if (j + 2 <= count) {
      addTwoDots(x, columns[j], columns[j + 1], out, j, n);
      j += 2;
    }
    if (j < count) {
      out[j] += dot(x, columns[j], n);
    }
  }

  private static void addTwoDots(double[] x, double[] y, double[] z, double[] out, int at, int n) {
    double evenY = 0;
    double oddY = 0;
    double evenZ = 0;
    double oddZ = 0;
    int i = 0;
    for (; i < n - 1; i += 2) {
      evenY += x[i] * y[i];
      evenZ += x[i] * z[i];
      oddY += x[i + 1] * y[i + 1];
      oddZ += x[i + 1] * z[i + 1];
    }
    out[at] += evenY + oddY + (i < n ? x[i] * y[i] : 0);
    out[at + 1] += evenZ + oddZ + (i < n ? x[i] * z[i] : 0);
  }

  /** Returns the sum over a range. */
  public static double sum(double[] x, int from, int to) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = from;
    for (; i < to - 3; i += 4) {
      a += x[i];
      b += x[i + 1];
      c += x[i + 2];
      d += x[i + 3];
    }
    for (; i < to; i++) {
      a += x[i];
    }
    return (a + b) + (c + d);
  }

  /** Returns the mean of all elements. */
  public static double mean(double[] x) {
    return sum(x, 0, x.length) / x.length;
  }

  /** Returns the log of the sum of the exponentials. */
  public static double logSumExp(double[] x) {
    double largest = largest(x, x.length);
    double sum = 0;
    for (double value : x) {
      sum += Math.exp(value - largest);
    }
    return largest + Math.log(sum);
  }

  /** Returns the largest of the first n elements. */
  public static double largest(double[] x, int n) {
    double largest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < n; i++) {
      largest = Math.max(largest, x[i]);
    }
    return largest;
  }

  /** Returns the indices that sort the values, tied ones in their own order. */
  public static int[] order(double[] values) {
    // Java sorts only plain values quickly, so each is looked up among the sorted ones.
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int[] order = new int[values.length];
    int[] taken = new int[values.length];
    for (int i = 0; i < values.length; i++) {
      int below = 0;
      for (int end = sorted.length; below < end; ) {
        int middle = (below + end) >>> 1;
        if (sorted[middle] < values[i]) {
          below = middle + 1;
        } else {
          end = middle;
        }
      }
      order[below + taken[below]++] = i;
    }
    return order;
  }

  /** Returns the indices from 0 to count - 1 in falling order of a key. */
  public static int[] falling(int count, IntToDoubleFunction key) {
    double[] negated = new double[count];
    Arrays.setAll(negated, i -> -key.applyAsDouble(i));
    return order(negated);
  }

  /** Returns the arrays end to end. */
  public static double[] concatenate(double[]... arrays) {
    DoubleBuffer out =
        DoubleBuffer.allocate(Arrays.stream(arrays).mapToInt(array -> array.length).sum());
    Arrays.stream(arrays).forEach(out::put);
    return out.array();
  }
}
