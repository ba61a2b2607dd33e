package spatlatent.field;

import java.util.function.DoubleFunction;
import spatlatent.math.GridInterpolant;
import spatlatent.math.GridInterpolant.Axis;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/**
 * The range on which a spatial parameter, or its logarithm, is uniform. Samplers work with its
 * logit, since posteriors often lie within a thousandth of one end.
 */
public record ParameterRange(double lower, double upper, boolean logarithmic) {
  /** Beyond this a precision is too near singular to use; the prior has mass 2e-7 there. */
  public static final double FURTHEST = 16;

  /** The range of a field that has no parameter. Its only value is 0. */
  public static final ParameterRange NONE = new ParameterRange(0, 0, false);

  /** The nodes of each Lagrange polynomial, which with the spacing sets the error. */
  private static final int STENCIL = 8;

  /** The nodes' spacing in the logit. A logarithmic range bends more sharply, and gets half. */
  private static final double SPACING = 0.25;

  /** Reads any "parameterRange": its two ends, and 1 if it is logarithmic. */
  public static ParameterRange from(NamedArrays arrays) {
    if (!arrays.has("parameterRange")) {
      return NONE;
    }
    double[] range = arrays.get("parameterRange");
    return new ParameterRange(range[0], range[1], range[2] == 1);
  }

  public boolean contains(double value) {
    return value > lower && value < upper;
  }

  public double value(double logit) {
    double share = 1 / (1 + Math.exp(-logit));
    return logarithmic ? lower * Math.pow(upper / lower, share) : lower + (upper - lower) * share;
  }

  public double logit(double value) {
    if (lower == upper) {
      return 0;
    }
    double odds =
        logarithmic
            ? Math.log(value / lower) / Math.log(upper / value)
            : (value - lower) / (upper - value);
    return Math.max(-FURTHEST, Math.min(FURTHEST, Math.log(odds)));
  }

  /**
   * Interpolates, in the logit, a costly function of the parameter. A log determinant then errs by
   * about 1e-8 per area.
   */
  GridInterpolant interpolate(DoubleFunction<double[]> function) {
    var logits = new Axis(logarithmic ? SPACING / 2 : SPACING, STENCIL, Double.POSITIVE_INFINITY);
    return new GridInterpolant(logits, Axis.NONE, (logit, unused) -> function.apply(value(logit)));
  }

  /** Returns the log prior density of a logit. */
  public static double logPrior(double logit) {
    double size = Math.abs(logit);
    return size <= FURTHEST ? -size - 2 * Math.log1p(Math.exp(-size)) : Double.NEGATIVE_INFINITY;
  }

  /** Draws a value from its prior. */
  public double draw(Rng rng) {
    return logarithmic ? value(drawLogit(rng)) : rng.uniform(lower, upper);
  }

  /** Draws a logit from its prior. */
  public static double drawLogit(Rng rng) {
    double edge = 1 / (1 + Math.exp(FURTHEST));
    double share = rng.uniform(edge, 1 - edge);
    return Math.log(share / (1 - share));
  }
}
