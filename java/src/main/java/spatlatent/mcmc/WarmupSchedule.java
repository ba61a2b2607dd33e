package spatlatent.mcmc;

import java.util.Arrays;

/** The lengths of the rounds of warm-up. Steps retune, and chains are compared, between rounds. */
final class WarmupSchedule {
  private static final int[] ADAPTIVE_ROUNDS = {20, 30, 50, 75, 150, 300, 375};
  private static final int FEWEST_ADAPTIVE_ROUNDS = 4;

  private static final double[] FIXED_ROUND_ENDS = {0.1, 0.3, 0.6, 1};

  /** A shorter round cannot tell a minor mode from noise. */
  private static final int SHORTEST_JUDGED_ROUND = 20;

  private final boolean adaptive;
  private final int[] rounds;
  private final int roundsIfLevelled;
  private int done;
  private boolean enough;

  /** See {@link Model#warmupRoundsIfLevelled}. */
  WarmupSchedule(int warmup, int roundsIfLevelled) {
    this.roundsIfLevelled = roundsIfLevelled;
    adaptive = warmup == RunSettings.ADAPTIVE;
    rounds = adaptive ? ADAPTIVE_ROUNDS : divide(warmup);
  }

  private static int[] divide(int warmup) {
    int[] lengths = new int[FIXED_ROUND_ENDS.length];
    int start = 0;
    for (int round = 0; round < lengths.length; round++) {
      lengths[round] = (int) Math.round(FIXED_ROUND_ENDS[round] * warmup) - start;
      start += lengths[round];
    }
    return Arrays.stream(lengths).filter(length -> length > 0).toArray();
  }

  boolean hasNext() {
    return done < rounds.length && !(adaptive && enough);
  }

  int next() {
    return rounds[done++];
  }

  /** Chains still climb in the first round, and a copy made after the last could not move away. */
  boolean allowsRestarts() {
    return done > 1 && done < rounds.length && rounds[done - 1] >= SHORTEST_JUDGED_ROUND;
  }

  /**
   * Tells whether two more rounds are sure to follow: one to learn a metric, and one to tune to it.
   */
  boolean isEarly() {
    return done + 2 <= (adaptive ? FEWEST_ADAPTIVE_ROUNDS : rounds.length);
  }

  /** Takes what the last round showed; see {@link RoundTraces}. */
  void report(boolean chainsSettled, boolean chainsLevelled) {
    enough =
        (chainsSettled && done >= FEWEST_ADAPTIVE_ROUNDS)
            || (chainsLevelled && done >= roundsIfLevelled);
  }

  int iterations() {
    return Arrays.stream(rounds, 0, done).sum();
  }
}
