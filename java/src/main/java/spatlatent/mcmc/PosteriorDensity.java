package spatlatent.mcmc;

import java.nio.DoubleBuffer;

/**
 * The posterior density of a model's parameters, in unconstrained coordinates and with all that
 * belongs to single rows or areas integrated out. One thread uses it at a time.
 */
public interface PosteriorDensity {
  /** Returns the coordinates of the next draw in a buffer. */
  double[] pointOf(DoubleBuffer draw);

  /** Returns the log density, up to a constant that is the same in every mode. */
  double logDensity(double[] point);
}
