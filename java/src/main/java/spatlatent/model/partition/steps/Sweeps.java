package spatlatent.model.partition.steps;

import spatlatent.threads.Workers;

/** Counts down the sweeps of an iteration, so that costly kernels can sit most of them out. */
public final class Sweeps {
  private boolean first;
  private int left;

  public void run(int count, Runnable sweep) {
    for (left = count - 1; left >= 0; left--) {
      Workers.stopIfCancelled();
      first = left == count - 1;
      sweep.run();
    }
  }

  boolean isLast() {
    return left == 0;
  }

  /** Holds once in a period, and always in an iteration's last sweep. */
  boolean isDue(int period) {
    return left % period == 0;
  }

  /** Tells whether that held in the sweep before. */
  boolean wasDue(int period) {
    return first || (left + 1) % period == 0;
  }
}
