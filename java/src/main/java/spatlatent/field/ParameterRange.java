package spatlatent.field;

import spatlatent.math.Rng;

/**
 * The range on which a spatial parameter, or its logarithm, is uniform. Samplers work with its
 * logit, the position, since posteriors often lie within a thousandth of one end.
 */
public record ParameterRange(double lower, double upper, boolean logarithmic) {
  /** Beyond this a precision is too near singular to use; the prior has mass 2e-7 there. */
  public static final double FURTHEST = 16;

  public double value(double position) {
    double share = 1 / (1 + Math.exp(-position));
    return logarithmic ? lower * Math.pow(upper / lower, share) : lower + (upper - lower) * share;
  }

  public double position(double value) {
    double odds =
        logarithmic
            ? Math.log(value / lower) / Math.log(upper / value)
            : (value - lower) / (upper - value);
    return Math.max(-FURTHEST, Math.min(FURTHEST, Math.log(odds)));
  }

  /** Returns the log prior density of a position. */
  public static double logPrior(double position) {
    double size = Math.abs(position);
    return size <= FURTHEST ? -size - 2 * Math.log1p(Math.exp(-size)) : Double.NEGATIVE_INFINITY;
  }

  /** Draws a position from its prior. */
  public static double drawPosition(Rng rng) {
    double edge = 1 / (1 + Math.exp(FURTHEST));
    double share = rng.uniform(edge, 1 - edge);
    return Math.log(share / (1 - share));
  }
}
