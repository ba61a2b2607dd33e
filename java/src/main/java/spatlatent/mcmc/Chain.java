package spatlatent.mcmc;

import java.nio.DoubleBuffer;

/** One Markov chain: a state and its update. One thread uses it at a time. */
public interface Chain extends Tunable {
  /**
   * Moves to a starting point.
   *
   * @param given see {@link Starts}
   */
  void start(double[] given);

  /** Runs one iteration. */
  void step();

  /** Writes the current state as one draw. */
  void write(DoubleBuffer draw);

  /** Moves to the state in a draw. */
  void read(DoubleBuffer draw);

  /**
   * Returns a score whose average estimates, up to a constant, the log posterior mass of the mode
   * that the chain is in. Warm-up compares chains by it.
   */
  double modeScore();
}
