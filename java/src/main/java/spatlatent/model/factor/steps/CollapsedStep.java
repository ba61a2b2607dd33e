package spatlatent.model.factor.steps;

import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;

/**
 * Moves some of one factor's parameters with its index and the coefficients integrated out, and
 * draws those anew with each move.
 */
interface CollapsedStep extends Kernel {
  /** Takes up the state and draws what is integrated out: a Gibbs step. */
  void redraw(Rng rng);

  /** Returns the state's log density, with those integrated out. */
  double logDensity();

  /** Fits any proposal to the mode nearest the state. */
  default void fit() {}

  /** Fits it from rough parameters, and moves to a random point around that mode. */
  default void settle(Rng rng) {}

  /** Brings up to date whatever its steps in a round of warm-up have left out. */
  default void completeDraw(Rng rng) {}
}
