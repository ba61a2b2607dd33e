package spatlatent.math;

/**
 * Accumulates the logarithm of a product of positive numbers. Logarithms are slow, so it takes one
 * only when the running product nears underflow or overflow.
 */
public final class LogProduct {
  /** From above this, one more factor of 1e-200 cannot underflow. */
  private static final double SMALLEST_PRODUCT = 1e-100;

  /** From below this, one more factor of 1e200 cannot overflow. */
  private static final double LARGEST_PRODUCT = 1e100;

  /** A logarithm takes about as long as this many checked multiplications. */
  private static final int MOST_MULTIPLICATIONS = 4;

  private double sum;
  private double product = 1;

  /** Multiplies by a factor between 1e-200 and 1e200. */
  public void times(double factor) {
    product *= factor;
    if (!(product > SMALLEST_PRODUCT && product < LARGEST_PRODUCT)) {
      sum += Math.log(product);
      product = 1;
    }
  }

  /** Multiplies by a power of such a factor. */
  public void times(double factor, int power) {
    if (power > MOST_MULTIPLICATIONS) {
      sum += power * Math.log(factor);
      return;
    }
    for (int i = 0; i < power; i++) {
      times(factor);
    }
  }

  public double log() {
    return sum + Math.log(product);
  }
}
