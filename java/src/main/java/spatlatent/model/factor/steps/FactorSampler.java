package spatlatent.model.factor.steps;

import spatlatent.math.Rng;
import spatlatent.mcmc.Tunable;

/** One way to update all of a chain's {@link FactorState}. */
public interface FactorSampler extends Tunable {
  /** Takes up the state, after anything else has changed it. */
  default void refresh() {}

  /** Takes up the state and draws its indices and coefficients. */
  void redraw(Rng rng);

  /** Fits the proposals to the mode nearest the state. */
  void fit();

  /** Moves from rough parameters to a random point around their mode, and fits the proposals. */
  void settle(Rng rng);

  /** Runs one iteration. */
  void step(Rng rng);

  /** Brings up to date whatever the steps of a round of warm-up have left out. */
  default void completeDraw(Rng rng) {}

  /** Returns the log density with a lone factor's index and the coefficients integrated out. */
  double logDensity();
}
