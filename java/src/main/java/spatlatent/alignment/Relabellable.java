package spatlatent.alignment;

import java.nio.DoubleBuffer;
import spatlatent.summary.StoredDraws;

/** Stored draws of a finite mixture, whose components can be relabelled. */
public interface Relabellable extends StoredDraws {
  int components();

  /** Returns the membership probabilities under the current draw, by component and row. */
  double[][] memberships();

  /** Writes the current draw, its component order[k] becoming component k. */
  void writeReordered(int[] order, DoubleBuffer out);
}
