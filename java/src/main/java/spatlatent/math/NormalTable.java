package spatlatent.math;

/**
 * The standard normal distribution and density from a table of Taylor polynomials, for inner loops.
 * Their relative error is under 1e-9 within 8 standard deviations. Beyond 37 they are constant.
 */
public final class NormalTable {
  /** A {@link LogProduct} of probabilities that are no smaller cannot underflow. */
  public static final double LEAST_PROBABILITY = 1e-100;

  /** A little further out, the tail probability underflows. */
  private static final double LOWEST = -37;

  private static final double HIGHEST = 37;

  /** With {@link #TERMS}, gives the stated error from a table small enough to stay in cache. */
  private static final int CELLS_PER_UNIT = 32;

  /** Coefficients stored for each cell; eight doubles are the size of a cache line. */
  private static final int TERMS = 8;

  private static final double[] COEFFICIENTS = tabulate();

  private NormalTable() {}

  private static double[] tabulate() {
    int cells = cell(HIGHEST) + 1;
    double[] table = new double[cells * TERMS];
    for (int cell = 0; cell < cells; cell++) {
      double x = LOWEST + (double) cell / CELLS_PER_UNIT;
      int at = cell * TERMS;
      table[at] = StandardNormal.cdf(x);
      table[at + 1] = Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
      // The recurrence of the Hermite polynomials, divided through by the factorials.
      for (int k = 2; k < TERMS; k++) {
        table[at + k] = -(x * table[at + k - 1] + (k - 2.0) / (k - 1) * table[at + k - 2]) / k;
      }
    }
    return table;
  }

  public static double cdf(double x) {
    double inside = clamp(x);
    int cell = cell(inside);
    double t = inside - LOWEST - (double) cell / CELLS_PER_UNIT;
    double[] c = COEFFICIENTS;
    int at = cell * TERMS;
    double high = c[at + 3] + t * (c[at + 4] + t * (c[at + 5] + t * c[at + 6]));
    return c[at] + t * (c[at + 1] + t * (c[at + 2] + t * high));
  }

  /**
   * Returns the probability of an interval, from the nearer tail. It is at least {@link
   * #LEAST_PROBABILITY}.
   */
  public static double between(double lower, double upper) {
    double sign = -Math.copySign(1, lower + upper);
    return Math.max(sign * (cdf(sign * upper) - cdf(sign * lower)), LEAST_PROBABILITY);
  }

  public static double density(double x) {
    double inside = clamp(x);
    int cell = cell(inside);
    double t = inside - LOWEST - (double) cell / CELLS_PER_UNIT;
    double[] c = COEFFICIENTS;
    int at = cell * TERMS;
    double high = 4 * c[at + 4] + t * (5 * c[at + 5] + t * 6 * c[at + 6]);
    return c[at + 1] + t * (2 * c[at + 2] + t * (3 * c[at + 3] + t * high));
  }

  /**
   * At each of the first n points less a mean, multiplies a product by the distribution function
   * and sets the reversed hazard: the density over that function. The two share one look-up.
   */
  public static void multiplyByCdf(
      double[] points, double mean, int n, double[] products, double[] hazards) {
    double[] c = COEFFICIENTS;
    for (int i = 0; i < n; i++) {
      double cells = (clamp(points[i] - mean) - LOWEST) * CELLS_PER_UNIT;
      double nearest = Math.rint(cells);
      double t = (cells - nearest) / CELLS_PER_UNIT;
      int at = TERMS * (int) nearest;
      // Horner's rule gives a polynomial's derivative along with its value.
      double density = c[at + 6];
      double cdf = c[at + 5] + t * density;
      density = cdf + t * density;
      cdf = c[at + 4] + t * cdf;
      density = cdf + t * density;
      cdf = c[at + 3] + t * cdf;
      density = cdf + t * density;
      cdf = c[at + 2] + t * cdf;
      density = cdf + t * density;
      cdf = c[at + 1] + t * cdf;
      density = cdf + t * density;
      cdf = c[at] + t * cdf;
      products[i] *= cdf;
      hazards[i] = density / cdf;
    }
  }

  /**
   * Sets the distribution and the density at the first n values, to a relative error of 1e-4 within
   * 5 standard deviations. That is enough for a gradient, and faster.
   */
  public static void approximate(double[] x, int n, double[] cdf, double[] density) {
    double[] c = COEFFICIENTS;
    for (int i = 0; i < n; i++) {
      double cells = (clamp(x[i]) - LOWEST) * CELLS_PER_UNIT;
      double nearest = Math.rint(cells);
      double t = (cells - nearest) / CELLS_PER_UNIT;
      int at = TERMS * (int) nearest;
      cdf[i] = c[at] + t * (c[at + 1] + t * c[at + 2]);
      density[i] = c[at + 1] + t * (2 * c[at + 2] + t * 3 * c[at + 3]);
    }
  }

  private static double clamp(double x) {
    return x < LOWEST ? LOWEST : x > HIGHEST ? HIGHEST : x;
  }

  private static int cell(double x) {
    return (int) ((x - LOWEST) * CELLS_PER_UNIT + 0.5);
  }
}
