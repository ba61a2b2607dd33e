package spatlatent.threads;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Runs numbered tasks on threads that end with the call. Interrupting the caller cancels them. */
public final class Workers {
  /**
   * How long a thread stays with one task: enough to repay moving its data into that core's cache.
   */
  private static final long TURN_NANOSECONDS = 20_000_000;

  /** Cancelled tasks stop far sooner; the limit only keeps one that does not from hanging R. */
  private static final long SHUTDOWN_MINUTES = 1;

  /** One step of one task, each counted from 0. */
  @FunctionalInterface
  public interface Step {
    void take(int task, int step);
  }

  /** Some work on the numbers from one to just before another. */
  @FunctionalInterface
  public interface Range {
    void take(int from, int to);
  }

  private Workers() {}

  /** Throws if this thread's work was cancelled; anything that may take long calls it often. */
  public static void stopIfCancelled() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
  }

  /**
   * Returns the result of a long library call, which cannot itself be stopped. If cancelled, the
   * caller goes on at once and leaves it to end alone, so it must change nothing that others see.
   */
  public static <T> T abandonable(Supplier<T> call) {
    var outcome = new FutureTask<>(call::get);
    thread(outcome).start();
    try {
      return outcome.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    } catch (ExecutionException e) {
      throw unchecked(e);
    }
  }

  /** Shares the numbers 0 to count - 1 between threads, in one range each. */
  public static void inRanges(int count, int threads, Range task) {
    long parts = Math.min(count, threads);
    run(
        (int) parts,
        threads,
        part ->
            task.take((int) (count * (long) part / parts), (int) (count * (part + 1L) / parts)));
  }

  /** Runs tasks 0 to count - 1. The first to fail stops the rest, and its error is thrown. */
  public static void run(int count, int threads, IntConsumer task) {
    ExecutorService pool = Executors.newFixedThreadPool(Math.min(count, threads), Workers::thread);
    try {
      List<Future<Integer>> futures = new ArrayList<>();
      var finished = new ExecutorCompletionService<Integer>(pool);
      for (int i = 0; i < count; i++) {
        int index = i;
        futures.add(finished.submit(() -> task.accept(index), index));
      }
      for (int left = futures.size(); left > 0; left--) {
        finished.take().get();
      }
    } catch (InterruptedException e) {
      throw new CancellationException();
    } catch (ExecutionException e) {
      throw unchecked(e);
    } finally {
      shutDown(pool);
    }
  }

  /**
   * Takes each of several tasks through its numbered steps, in order. A free thread turns to the
   * task that is furthest behind, so that tasks of unequal cost end together and no thread idles.
   */
  public static void interleave(int count, int steps, int threads, Step step) {
    int[] done = new int[count];
    var waiting = new PriorityBlockingQueue<Integer>(count, Comparator.comparingInt(i -> done[i]));
    IntStream.range(0, count).forEach(waiting::add);
    run(
        Math.min(count, threads),
        threads,
        thread -> {
          for (Integer task = waiting.poll(); task != null; task = waiting.poll()) {
            done[task] = takeTurn(task, done[task], steps, step);
            if (done[task] < steps) {
              waiting.add(task);
            }
          }
        });
  }

  /** Runs a task's steps for one turn, and returns the number of its next step. */
  private static int takeTurn(int task, int first, int steps, Step step) {
    long began = System.nanoTime();
    int next = first;
    while (next < steps && (next == first || System.nanoTime() - began < TURN_NANOSECONDS)) {
      stopIfCancelled();
      step.take(task, next++);
    }
    return next;
  }

  /** Makes a thread that does not keep R from quitting. */
  static Thread thread(Runnable work) {
    Thread thread = new Thread(work, "spatlatent");
    thread.setDaemon(true);
    return thread;
  }

  /** Returns a task's own exception, or throws its error. */
  static RuntimeException unchecked(ExecutionException failure) {
    if (failure.getCause() instanceof Error error) {
      throw error;
    }
    return (RuntimeException) failure.getCause();
  }

  private static void shutDown(ExecutorService pool) {
    pool.shutdownNow();
    try {
      pool.awaitTermination(SHUTDOWN_MINUTES, TimeUnit.MINUTES);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
