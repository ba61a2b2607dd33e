package spatlatent.model.survey;

import java.util.List;
import java.util.Arrays;
import spatlatent.math.Vectors;

/** The probabilities and counts of the {@link ItemGroups}' combinations, in one component at a time. */
final class CombinationTables {
  private final List<ItemGroups.Combination> combinations;
  private final int[][] combinationOf;

  /** By combination and node, each divided by its largest so that long products do not underflow. */
  private double[][] probabilities = new double[0][];

  private final double[] logLargest;
  private double[][] counts = new double[1][0];
  private double[] ones = new double[0];
  private int nodes;

  CombinationTables(ItemGroups groups) {
    combinations = groups.combinations();
    combinationOf = groups.combinationOf();
    logLargest = new double[combinations.size()];
  }

  void tabulate(ComponentTables component) {
    nodes = component.rule().count();
    if (ones.length < nodes) {
      ones = new double[nodes + nodes / 4];
      Arrays.fill(ones, 1);
      probabilities = new double[combinations.size()][ones.length];
    }
    for (int i = 0; i < probabilities.length; i++) {
      ItemGroups.Combination combination = combinations.get(i);
      double[] product = probabilities[i];
      System.arraycopy(ones, 0, product, 0, nodes);
      for (int j = 0; j < combination.levels().length; j++) {
        if (combination.levels()[j] != SurveyData.MISSING) {
          ItemTable table = component.table(combination.items().get(j));
          Vectors.multiply(product, table.probabilities(combination.levels()[j]), product, nodes);
        }
      }
      double largest = Math.max(Vectors.largest(product, nodes), Double.MIN_NORMAL);
      Vectors.scale(1 / largest, product, product, nodes);
      logLargest[i] = Math.log(largest);
    }
  }

  /** Sets out to the weights times a unit's scaled likelihood at each node. */
  void weigh(int unit, double[] weights, double[] out) {
    double[] first = weights;
    for (int group = 0; group < combinationOf.length; group += 3, first = out) {
      multiply(first, factor(group, unit), factor(group + 1, unit), factor(group + 2, unit), out, nodes);
    }
  }

  private double[] factor(int group, int unit) {
    return group < combinationOf.length ? probabilities[combinationOf[group][unit]] : ones;
  }

  private static void multiply(double[] a, double[] b, double[] c, double[] d, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = (a[i] * b[i]) * (c[i] * d[i]);
    }
  }

  /** Returns the log of what a unit's likelihood was divided by. */
  double logScale(int unit) {
    double sum = 0;
    for (int[] group : combinationOf) {
      sum += logLargest[group[unit]];
    }
    return sum;
  }

  void clearCounts() {
    if (counts[0].length < nodes) {
      counts = new double[combinations.size()][ones.length];
    }
    for (double[] own : counts) {
      Arrays.fill(own, 0, nodes, 0);
    }
  }

  /** Counts a multiple of some weights by node towards a unit's combinations. */
  void count(int unit, double multiple, double[] weights) {
    for (int[] group : combinationOf) {
      Vectors.addScaled(multiple, weights, counts[group[unit]], nodes);
    }
  }

  /** Counts one row of a unit at one node. */
  void count(int unit, int node) {
    for (int[] group : combinationOf) {
      counts[group[unit]][node]++;
    }
  }

  /** Sets a component's counts of each item's answers from those of the combinations. */
  void passCountsTo(ComponentTables component) {
    component.clearCounts();
    for (int i = 0; i < counts.length; i++) {
      ItemGroups.Combination combination = combinations.get(i);
      for (int j = 0; j < combination.levels().length; j++) {
        if (combination.levels()[j] != SurveyData.MISSING) {
          double[][] own = component.counts(combination.items().get(j));
          Vectors.addScaled(1, counts[i], own[combination.levels()[j]], nodes);
        }
      }
    }
  }
}
