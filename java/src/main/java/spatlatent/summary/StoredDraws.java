package spatlatent.summary;

import java.nio.DoubleBuffer;
import spatlatent.threads.Workers;

/** A model that takes up its stored draws one at a time, for some rows of data. */
public interface StoredDraws {
  int rows();

  /** Takes up the next draw. */
  void read(DoubleBuffer draw);

  /** Takes up each of several draws, which lie end to end, and runs an action on it. */
  default void forEach(double[] draws, Runnable action) {
    for (DoubleBuffer in = DoubleBuffer.wrap(draws); in.hasRemaining(); ) {
      Workers.stopIfCancelled();
      read(in);
      action.run();
    }
  }
}
