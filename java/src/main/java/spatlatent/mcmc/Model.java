package spatlatent.mcmc;

import java.util.List;
import java.util.Optional;
import spatlatent.layout.Layout;
import spatlatent.math.Rng;

/**
 * A posterior that the driver can sample: data and priors, shared by all chains.
 *
 * @param <C> its kind of chain
 */
public interface Model<C extends Chain> {
  /** Enough to estimate a chain's mean score in a round; each costs a pass over the data. */
  int USUAL_SCORES_PER_ROUND = 25;

  /** Slow chains need this many rounds to learn a metric or a proposal. */
  int USUAL_ROUNDS_IF_LEVELLED = 5;

  /** Returns the names and shapes of its parameters. */
  Layout layout();

  /** Returns the number of values in one draw. */
  default int width() {
    return layout().width();
  }

  /** Makes a chain that takes all its randomness from the given stream. */
  C newChain(Rng rng);

  /** Returns the density by which modes are weighed, if it is known and has few dimensions. */
  default Optional<PosteriorDensity> density() {
    return Optional.empty();
  }

  /** Returns about how many numbers a chain's work arrays are likely to grow by in warm-up. */
  default double warmupGrowth() {
    return 0;
  }

  /**
   * Returns the round from which adaptive warm-up may end once the chains have stopped climbing.
   */
  default int warmupRoundsIfLevelled() {
    return USUAL_ROUNDS_IF_LEVELLED;
  }

  /** Returns about how many of each chain's states to score in a round of warm-up. */
  default int scoresPerRound() {
    return USUAL_SCORES_PER_ROUND;
  }

  /**
   * Makes the chains agree with the leader on arbitrary labels, between rounds of warm-up, and
   * tells whether that changed any. A chain whose labels change loses what it has learned of its
   * metric.
   *
   * @param sparingly whether to change only labels that the posterior depends on
   */
  default boolean align(List<C> chains, C leader, boolean sparingly) {
    return false;
  }

  /** Tells whether a chain is in a minor mode that its score is too noisy to show. */
  default boolean lags(C chain, C leader) {
    return false;
  }
}
