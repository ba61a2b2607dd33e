package spatlatent.mcmc;

import java.nio.DoubleBuffer;
import java.util.function.DoubleConsumer;

/** One Markov chain: a state and its update. One thread uses it at a time. */
public interface Chain extends Tunable {
  /**
   * Moves to a starting point.
   *
   * @param given see {@link Starts}
   */
  void start(double[] given);

  /** Looks for modes to start in, when no starting value is given. */
  default TrialStarts search(int width) {
    return TrialStarts.only(() -> start(Starts.free(width)));
  }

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

  /**
   * Writes values that differ between modes, but not with labels, signs or rotations. Within a mode
   * their variances add up to about the number of parameters, as those of the rows' log likelihoods
   * do. A chain that writes none has only one mode, and is never restarted.
   */
  default void describeMode(DoubleConsumer out) {}
}
