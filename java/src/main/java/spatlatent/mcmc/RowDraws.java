package spatlatent.mcmc;

import java.nio.DoubleBuffer;

/**
 * A model that evaluates its stored draws, one at a time, on the rows of a data set. The arrays it
 * returns are valid until the next draw.
 */
public interface RowDraws {
  int rows();

  /** Takes up the next draw. */
  void read(DoubleBuffer draw);

  /** Returns each row's log likelihood under the current draw. */
  double[] logLikelihoods();

  /** Returns each row's expected outcomes under the current draw, an outcome at a time. */
  double[] expectations();

  /** Takes up each of several draws, which lie end to end, and runs an action on it. */
  default void forEach(double[] draws, Runnable action) {
    for (DoubleBuffer in = DoubleBuffer.wrap(draws); in.hasRemaining(); ) {
      read(in);
      action.run();
    }
  }
}
