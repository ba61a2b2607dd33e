package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.List;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.ItemGroups;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.threads.Work;

/**
 * The probabilities and counts of the {@link ItemGroups}' combinations, over all nodes. A pattern's
 * likelihood at a node is then one factor for each group, where it would be one for each item.
 */
public final class CombinationTables {
  private static final int NO_RUN = -1;

  /** The tables that one call of {@link #multiply} applies, which saves passes over the nodes. */
  private static final int FACTORS_PER_LOOP = 3;

  /** Shorter runs of patterns save less work than it takes to share it. */
  private static final int LEAST_MEAN_RUN = 2;

  private final ItemTables items;
  private final List<ItemGroups.Combination> combinations;
  private final int[][] combinationOf;

  /**
   * By combination and node, each divided by its largest so that long products do not underflow.
   */
  private double[][] probabilities = new double[0][];

  private final double[] logLargest;
  private double[][] counts = new double[1][0];
  private double[] ones = new double[0];
  private double[] discarded = new double[0];
  private int nodes;

  /** Sorted patterns come in runs that agree in this many groups, whose work a run then shares. */
  private final int sharedGroups;

  private final int[] runs;
  private double[] runWeights = new double[0];
  private double[] runCounts = new double[0];
  private int weighedRun = NO_RUN;
  private int countedPattern;

  CombinationTables(ItemGroups groups, ItemTables items) {
    this.items = items;
    combinations = groups.combinations();
    combinationOf = groups.combinationOf();
    logLargest = new double[combinations.size()];
    // Share just enough groups that the rest are a whole number of loops.
    int firstGroups = (combinationOf.length - 1) % FACTORS_PER_LOOP + 1;
    runs = groups.runs(firstGroups);
    sharedGroups =
        combinationOf.length > FACTORS_PER_LOOP
                && LEAST_MEAN_RUN * runs[runs.length - 1] < runs.length
            ? firstGroups
            : 0;
  }

  /** Recomputes the combinations' probabilities from the items' current tables. */
  void tabulate() {
    nodes = items.nodes();
    Work.add(combinations.size() * (40 + 2.0 * nodes));
    if (ones.length < nodes) {
      ones = new double[items.capacity()];
      Arrays.fill(ones, 1);
      probabilities = new double[combinations.size()][ones.length];
      runWeights = new double[ones.length];
    }
    for (int i = 0; i < probabilities.length; i++) {
      ItemGroups.Combination combination = combinations.get(i);
      double[] product = probabilities[i];
      double[] first = ones;
      int j = 0;
      do {
        multiply(
            first,
            factor(combination, j),
            factor(combination, j + 1),
            factor(combination, j + 2),
            product,
            0,
            nodes);
        first = product;
        j += FACTORS_PER_LOOP;
      } while (j < combination.levels().length);
      double largest = Math.max(Vectors.largest(product, nodes), Double.MIN_NORMAL);
      Vectors.scale(1 / largest, product, product, nodes);
      logLargest[i] = Math.log(largest);
    }
  }

  private double[] factor(ItemGroups.Combination combination, int index) {
    int[] levels = combination.levels();
    return index < levels.length && levels[index] != SurveyData.MISSING
        ? items.probabilities(combination.items().get(index), levels[index])
        : ones;
  }

  /** Sets out to the weights times a pattern's scaled likelihood at a range of nodes. */
  void weigh(int pattern, double[] weights, double[] out, int from, int to) {
    weighFrom(0, pattern, weights, out, from, to);
  }

  /**
   * Weighs a pattern at all nodes. The weights must not have changed since {@link #forgetWeights}.
   */
  void weigh(int pattern, double[] weights, double[] out) {
    if (sharedGroups > 0 && runs[pattern] != weighedRun) {
      weighedRun = runs[pattern];
      double[] second = sharedGroups > 1 ? factor(1, pattern) : ones;
      double[] third = sharedGroups > 2 ? factor(2, pattern) : ones;
      multiply(weights, factor(0, pattern), second, third, runWeights, 0, nodes);
    }
    weighFrom(sharedGroups, pattern, sharedGroups > 0 ? runWeights : weights, out, 0, nodes);
  }

  void forgetWeights() {
    weighedRun = NO_RUN;
  }

  private void weighFrom(int start, int pattern, double[] weights, double[] out, int from, int to) {
    double[] first = weights;
    for (int group = start; group < combinationOf.length; group += FACTORS_PER_LOOP, first = out) {
      multiply(
          first,
          factor(group, pattern),
          factor(group + 1, pattern),
          factor(group + 2, pattern),
          out,
          from,
          to);
    }
  }

  private double[] factor(int group, int pattern) {
    return group < combinationOf.length ? probabilities[combinationOf[group][pattern]] : ones;
  }

  private static void multiply(
      double[] a, double[] b, double[] c, double[] d, double[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      out[i] = (a[i] * b[i]) * (c[i] * d[i]);
    }
  }

  /** Returns the log of what a pattern's likelihood was divided by. */
  double logScale(int pattern) {
    double sum = 0;
    for (int[] group : combinationOf) {
      sum += logLargest[group[pattern]];
    }
    return sum;
  }

  public void clearCounts() {
    if (counts[0].length < nodes) {
      counts = new double[combinations.size()][ones.length];
      discarded = new double[ones.length];
      runCounts = new double[ones.length];
    }
    Arrays.fill(runCounts, 0);
    for (double[] own : counts) {
      Arrays.fill(own, 0, nodes, 0);
    }
  }

  /** Counts a multiple of the weights of a range of nodes towards a pattern's combinations. */
  public void count(int pattern, double multiple, double[] weights, int from, int to) {
    if (sharedGroups > 0 && runs[pattern] != runs[countedPattern]) {
      closeRun();
    }
    countedPattern = pattern;
    for (int group = Math.max(0, sharedGroups - 1); group < combinationOf.length; group += 2) {
      double[] one = group < sharedGroups ? runCounts : counts[combinationOf[group][pattern]];
      double[] other =
          group + 1 < combinationOf.length ? counts[combinationOf[group + 1][pattern]] : discarded;
      for (int i = from; i < to; i++) {
        double value = multiple * weights[i];
        one[i] += value;
        other[i] += value;
      }
    }
  }

  private void closeRun() {
    for (int group = 0; group < sharedGroups; group++) {
      Vectors.addScaled(1, runCounts, counts[combinationOf[group][countedPattern]], nodes);
    }
    Arrays.fill(runCounts, 0, nodes, 0);
  }

  /** Counts some rows of a pattern at one node. */
  public void count(int pattern, int node, int rows) {
    for (int[] group : combinationOf) {
      counts[group[pattern]][node] += rows;
    }
  }

  /** Sets the counts of each item's answers from those of the combinations. */
  public void passCountsOn() {
    closeRun();
    items.clearCounts();
    for (int i = 0; i < counts.length; i++) {
      ItemGroups.Combination combination = combinations.get(i);
      for (int j = 0; j < combination.levels().length; j++) {
        if (combination.levels()[j] != SurveyData.MISSING) {
          Vectors.addScaled(
              1,
              counts[i],
              items.counts(combination.items().get(j), combination.levels()[j]),
              nodes);
        }
      }
    }
  }
}
