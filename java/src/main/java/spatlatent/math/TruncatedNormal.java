package spatlatent.math;

/** Draws from the standard normal within an interval, by the rejection methods of Robert (1995). */
public final class TruncatedNormal {
  private TruncatedNormal() {}

  /** Either end may be infinite. */
  public static double draw(double lower, double upper, Rng rng) {
    if (lower + upper < 0) {
      return -draw(-upper, -lower, rng);
    }
    double nearest = Math.max(lower, 0);
    if ((upper - lower) * (1 + nearest) < 2) {
      return byUniforms(lower, upper, nearest, rng);
    }
    return lower < 0.25 ? byNormals(lower, upper, rng) : byExponentials(lower, upper, rng);
  }

  private static double byUniforms(double lower, double upper, double nearest, Rng rng) {
    while (true) {
      double x = rng.uniform(lower, upper);
      if (rng.uniform() < Math.exp(0.5 * (nearest - x) * (nearest + x))) {
        return x;
      }
    }
  }

  private static double byNormals(double lower, double upper, Rng rng) {
    while (true) {
      double x = lower >= 0 ? Math.abs(rng.normal()) : rng.normal();
      if (x >= lower && x <= upper) {
        return x;
      }
    }
  }

  private static double byExponentials(double lower, double upper, Rng rng) {
    if (!(lower < Double.POSITIVE_INFINITY)) {
      throw new NumericalException("a truncated normal's bound is " + lower);
    }
    double rate = (lower + Math.hypot(lower, 2)) / 2;
    while (true) {
      double x = lower - Math.log(1 - rng.uniform()) / rate;
      if (x <= upper && rng.uniform() < Math.exp(-0.5 * (x - rate) * (x - rate))) {
        return x;
      }
    }
  }
}
