package spatlatent.mcmc;

import spatlatent.math.Rng;

/**
 * A transition of a chain's state that, outside warm-up, leaves the posterior invariant. A {@link
 * Plan} says what it moves and when it is needed.
 */
@FunctionalInterface
public interface Kernel extends Tunable {
  Move step(Rng rng);

  /** Discards scratch values and learned metrics, after the state was set from outside. */
  default void refresh() {}
}
