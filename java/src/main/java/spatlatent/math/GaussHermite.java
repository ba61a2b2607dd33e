package spatlatent.math;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** A Gauss-Hermite rule for the mean of a smooth function of a standard normal variable. */
public final class GaussHermite {
  /** Gives the mean of a logistic to about 1e-4, for a logit with a standard deviation of 2. */
  public static final int SIZE = 11;

  private static final GaussIntegrator RULE = new GaussIntegratorFactory().hermite(SIZE);

  private GaussHermite() {}

  public static double node(int index) {
    return Math.sqrt(2) * RULE.getPoint(index);
  }

  public static double weight(int index) {
    return RULE.getWeight(index) / Math.sqrt(Math.PI);
  }
}
