package spatlatent.math;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A division of the positions 0 to n - 1 into consecutive runs, such as rows into cells. */
public final class Runs {
  /** Shorter runs save less work than it takes to expand and sum over them. */
  private static final int LEAST_MEAN_LENGTH = 2;

  private final int[] bounds;
  private final boolean singletons;

  /** Divides n positions, beginning a run at 0 and wherever the test holds. */
  public Runs(int n, IntPredicate beginsRun) {
    bounds =
        IntStream.rangeClosed(0, n).filter(i -> i == 0 || i == n || beginsRun.test(i)).toArray();
    singletons = count() == n;
  }

  /**
   * Divides n positions as the constructor does, unless the runs are too short to save any time.
   */
  public static Runs ifWorthwhile(int n, IntPredicate beginsRun) {
    Runs runs = new Runs(n, beginsRun);
    return LEAST_MEAN_LENGTH * runs.count() <= n ? runs : new Runs(n, position -> true);
  }

  public int count() {
    return bounds.length - 1;
  }

  public int start(int run) {
    return bounds[run];
  }

  public int end(int run) {
    return bounds[run + 1];
  }

  /** Repeats each run's value over its positions. */
  public void expand(double[] byRun, double[] out) {
    if (singletons) {
      System.arraycopy(byRun, 0, out, 0, count());
      return;
    }
    for (int run = 0; run < count(); run++) {
      Arrays.fill(out, start(run), end(run), byRun[run]);
    }
  }

  /** Sums the values within each run. */
  public void sum(double[] values, double[] byRun) {
    if (singletons) {
      System.arraycopy(values, 0, byRun, 0, count());
      return;
    }
    for (int run = 0; run < count(); run++) {
      byRun[run] = Vectors.sum(values, start(run), end(run));
    }
  }
}
