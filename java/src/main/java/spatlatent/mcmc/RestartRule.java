package spatlatent.mcmc;

import java.util.stream.IntStream;

/**
 * Decides, round by round, which chains are stuck in a minor mode. A low score is not enough, since
 * a slow chain in the only mode can have one: the chain must also lie apart from the leader, and
 * stay so without catching up. A score is a rough log posterior mass of a chain's mode, and the
 * leader is the chain with the highest.
 */
final class RestartRule {
  /**
   * A mode this far behind in log mass, beyond the scores' standard deviation, has under 1% of the
   * leader's mass and is left at once.
   */
  private static final double CLEAR_GAP = 5;

  /**
   * A mode this far behind has under 5% of the leader's mass, and is left if the chain stays in it.
   */
  private static final double NARROW_GAP = 3;

  /**
   * The rounds that such a chain is given to leave by itself, or to show that the gap was noise.
   */
  private static final int PATIENT_ROUNDS = 5;

  /** A chain whose gap falls below this share of the last round's is still catching up. */
  private static final double CATCHING_UP = 0.75;

  /**
   * Scores only approximate log masses; their error is taken to be within this many standard
   * deviations.
   */
  private static final double SCORE_ERROR = 3;

  private final int[] roundsApart;
  private final double[] gaps;
  private final double[] earlierGaps;
  private double scoreDeviation;

  RestartRule(int chains) {
    roundsApart = new int[chains];
    gaps = new double[chains];
    earlierGaps = new double[chains];
  }

  void observe(RoundTraces round) {
    scoreDeviation = round.scoreDeviation();
    for (int chain = 0; chain < gaps.length; chain++) {
      roundsApart[chain] = round.isApart(chain) ? roundsApart[chain] + 1 : 0;
      earlierGaps[chain] = gaps[chain];
      gaps[chain] = round.gap(chain);
    }
  }

  boolean isStuck(int chain) {
    double needed = roundsApart[chain] >= PATIENT_ROUNDS ? NARROW_GAP : CLEAR_GAP + scoreDeviation;
    return roundsApart[chain] > 1
        && gaps[chain] > needed
        && gaps[chain] > CATCHING_UP * earlierGaps[chain] - scoreDeviation;
  }

  /**
   * Tells whether the scores leave it possible that a chain's mode holds 1% of the mass. A chain
   * that only its model would restart has shown no mode of its own, and gets no benefit of the
   * doubt.
   */
  boolean mayHoldMass(int chain) {
    return gaps[chain] < CLEAR_GAP + (isStuck(chain) ? SCORE_ERROR * scoreDeviation : 0);
  }

  /** Tells whether the chains that lie apart are all in modes that no round would restart. */
  boolean hasOnlyRivals() {
    return IntStream.range(0, gaps.length)
        .allMatch(chain -> roundsApart[chain] == 0 || gaps[chain] <= NARROW_GAP);
  }

  void restarted(int chain) {
    roundsApart[chain] = 0;
  }
}
