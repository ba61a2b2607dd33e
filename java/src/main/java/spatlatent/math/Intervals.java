package spatlatent.math;

import java.util.function.IntFunction;
import spatlatent.threads.Workers;

import java.nio.DoubleBuffer;
import org.apache.commons.math3.util.KthSelector;

/** Summarises draws by their mean and central interval, with R's default quantiles. */
public final class Intervals {
  /** The numbers in one summary: the mean, the lower end and the upper end. */
  public static final int WIDTH = 3;

  private static final KthSelector SELECTOR = new KthSelector();

  private Intervals() {}

  /** Returns the summaries of several quantities end to end, given the draws of each. */
  public static double[] ofEach(
      int count, double probability, int threads, IntFunction<double[]> draws) {
    double[] summaries = new double[count * WIDTH];
    Workers.inRanges(
        count,
        threads,
        (from, to) -> {
          DoubleBuffer out = DoubleBuffer.wrap(summaries).position(from * WIDTH);
          for (int i = from; i < to; i++) {
            Workers.stopIfCancelled();
            write(draws.apply(i), probability, out);
          }
        });
    return summaries;
  }

  /** Writes the mean, lower end and upper end; reorders the draws. */
  public static void write(double[] draws, double probability, DoubleBuffer out) {
    out.put(Vectors.mean(draws));
    out.put(quantile(draws, (1 - probability) / 2));
    out.put(quantile(draws, (1 + probability) / 2));
  }

  private static double quantile(double[] draws, double level) {
    double position = level * (draws.length - 1);
    int below = (int) position;
    double value = SELECTOR.select(draws, null, below);
    // Selection leaves only larger draws to the right, so the next in order is their least.
    double next = draws[draws.length - 1];
    for (int i = below + 1; i < draws.length; i++) {
      next = Math.min(next, draws[i]);
    }
    double share = position - below;
    if (share == 0 || next == value) {
      return value;
    }
    // A difference from an infinite draw would give NaN.
    return (1 - share) * value + share * next;
  }
}
