package spatlatent.math;

/** The logarithm of a product of positive numbers, for far fewer logarithms than factors. */
public final class LogProduct {
  private double sum;
  private double product = 1;

  /** Multiplies by a factor between 1e-200 and 1e200. */
  public void times(double factor) {
    product *= factor;
    if (!(product > 1e-100 && product < 1e100)) {
      sum += Math.log(product);
      product = 1;
    }
  }

  public double log() {
    return sum + Math.log(product);
  }
}
