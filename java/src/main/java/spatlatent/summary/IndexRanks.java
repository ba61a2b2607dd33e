package spatlatent.summary;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/** Compares the areas within each draw of an index. The draws are a table's columns. */
public final class IndexRanks {
  private IndexRanks() {}

  /** Returns each draw's ranks, from 1 for the lowest. Tied areas keep their order. */
  public static double[] ranks(Table draws) {
    double[] ranks = new double[draws.values().length];
    for (int draw = 0; draw < draws.columns(); draw++) {
      int[] order = Vectors.order(column(draws, draw));
      for (int place = 0; place < order.length; place++) {
        ranks[draw * order.length + order[place]] = place + 1;
      }
    }
    return ranks;
  }

  /**
   * Counts the draws in which each area falls in each class, by area first.
   *
   * @param weights the areas', such as their populations
   * @param ends each class's upper end, as a weight; an area is in the class that holds its middle
   */
  public static double[] classCounts(Table draws, double[] weights, double[] ends) {
    int areas = draws.rows();
    double[] counts = new double[Math.multiplyExact(areas, ends.length)];
    for (int draw = 0; draw < draws.columns(); draw++) {
      double below = 0;
      int own = 0;
      for (int area : Vectors.order(column(draws, draw))) {
        while (own < ends.length - 1 && below + weights[area] / 2 > ends[own]) {
          own++;
        }
        counts[own * areas + area]++;
        below += weights[area];
      }
    }
    return counts;
  }

  /** Returns the mean and the standard deviation over the areas, draw after draw. */
  public static double[] centresAndScales(Table draws) {
    DoubleBuffer out = DoubleBuffer.allocate(2 * draws.columns());
    for (int draw = 0; draw < draws.columns(); draw++) {
      double[] values = column(draws, draw);
      double mean = Vectors.mean(values);
      Vectors.shift(-mean, values, values.length);
      out.put(mean)
          .put(Math.sqrt(Vectors.dot(values, values, values.length) / (values.length - 1)));
    }
    return out.array();
  }

  private static double[] column(Table draws, int draw) {
    Workers.stopIfCancelled();
    return Arrays.copyOfRange(draws.values(), draw * draws.rows(), (draw + 1) * draws.rows());
  }
}
