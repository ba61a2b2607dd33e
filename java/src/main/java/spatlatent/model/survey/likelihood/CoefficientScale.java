package spatlatent.model.survey.likelihood;

import org.apache.commons.math3.util.FastMath;

/** How a mean or a loading follows from its coordinate. */
public enum CoefficientScale {
  PLAIN,

  /**
   * As a hyperbolic sine. Once an item's answers are all but certain, the data fix only the ratios
   * of its coefficients, whose posterior fans out into a long tail. On this scale the fan is a
   * short strip of even width, which a trajectory crosses in half the time.
   */
  DAMPED;

  /** Coefficients under about this size keep their scale. */
  private static final double BEND = 1.5;

  double valueAt(double coordinate) {
    return this == PLAIN ? coordinate : BEND * FastMath.sinh(coordinate / BEND);
  }

  double coordinateOf(double value) {
    return this == PLAIN ? value : BEND * FastMath.asinh(value / BEND);
  }

  /** Returns a value's slope in its coordinate. */
  double slope(double value) {
    return this == PLAIN ? 1 : Math.sqrt(1 + value * value / (BEND * BEND));
  }

  /** Returns the derivative of the log of that slope, in the coordinate. */
  double logSlopeChange(double value) {
    return this == PLAIN ? 0 : value / (BEND * BEND * slope(value));
  }
}
