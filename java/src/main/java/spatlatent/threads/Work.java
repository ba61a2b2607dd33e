package spatlatent.threads;

import java.util.function.Supplier;

/**
 * Counts the arithmetic that a thread has done, in units of about one multiply-add outside a
 * vectorised loop. Unlike a clock, the count is the same in every run of a seed, so a sampler may
 * tune itself by it. Each costly routine adds its own, once for a block and never by row.
 */
public final class Work {
  private static final ThreadLocal<long[]> DONE = ThreadLocal.withInitial(() -> new long[1]);

  private Work() {}

  public static void add(double units) {
    DONE.get()[0] += (long) units;
  }

  /** Returns this thread's count, of which only differences mean anything. */
  public static long done() {
    return DONE.get()[0];
  }

  /** Runs a task's next step, on whichever thread, and returns the task's own count. */
  public static long resume(long done, Runnable step) {
    DONE.get()[0] = done;
    step.run();
    return done();
  }

  /** Computes what the chains share. Which of them gets there first is luck, so none is charged. */
  public static <T> T uncounted(Supplier<T> shared) {
    long before = done();
    T value = shared.get();
    DONE.get()[0] = before;
    return value;
  }
}
