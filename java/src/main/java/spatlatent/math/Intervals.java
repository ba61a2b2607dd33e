package spatlatent.math;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.apache.commons.math3.util.KthSelector;
import spatlatent.threads.Workers;

/** Summarises draws by their mean and central interval, with R's default quantiles. */
public final class Intervals {
  /** The numbers in one summary: the mean, the lower end and the upper end. */
  public static final int WIDTH = 3;

  private static final KthSelector SELECTOR = new KthSelector();

  private Intervals() {}

  /**
   * What is wanted of each row's results.
   *
   * @param above empty; or by result, a value whose chance of being exceeded follows the interval
   */
  public record Request(double probability, double[] above) {
    /** Reads the "probability" and any "above". */
    public static Request from(NamedArrays query) {
      return new Request(
          query.scalar("probability"), query.has("above") ? query.get("above") : new double[0]);
    }

    public int width() {
      return WIDTH + (above.length > 0 ? 1 : 0);
    }

    /** Summarises a result, counted through all the rows; reorders the draws. */
    public void write(int result, double[] draws, DoubleBuffer out) {
      Intervals.write(draws, probability, out);
      if (above.length > 0) {
        double bound = above[result % above.length];
        out.put(Arrays.stream(draws).filter(draw -> draw > bound).count() / (double) draws.length);
      }
    }

    /** Returns the summaries of several results end to end, given the draws of each. */
    public double[] ofEach(int count, int threads, IntFunction<double[]> draws) {
      double[] summaries = new double[count * width()];
      Workers.inRanges(
          count,
          threads,
          (from, to) -> {
            DoubleBuffer out = DoubleBuffer.wrap(summaries).position(from * width());
            for (int i = from; i < to; i++) {
              Workers.stopIfCancelled();
              write(i, draws.apply(i), out);
            }
          });
      return summaries;
    }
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
