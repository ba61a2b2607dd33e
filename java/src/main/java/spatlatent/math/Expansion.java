package spatlatent.math;

/** A log density at one point, with its slope and minus its second derivative. It is reused. */
public final class Expansion {
  public double value;
  public double slope;
  public double curvature;

  public void set(double newValue, double newSlope, double newCurvature) {
    value = newValue;
    slope = newSlope;
    curvature = newCurvature;
  }
}
