package spatlatent.summary;

import java.util.Arrays;
import java.util.List;
import spatlatent.math.Vectors;

/** Weighted statistics of a table's columns within groups of its rows. NaN values are skipped. */
public final class GroupStatistics {
  /** Each gives a value for every group and column. */
  public enum Statistic {
    MEAN,
    SD,
    SKEWNESS,
    KURTOSIS,
    MIN,
    MAX,
    /** With the sum of the other columns, each standardised over all rows. */
    CORRELATION
  }

  private final int[] groupOf;
  private final double[] weights;
  private final int groups;

  /** Takes each row's group, counted from 0, and its weight. */
  public GroupStatistics(int[] groupOf, double[] weights) {
    this.groupOf = groupOf;
    this.weights = weights;
    groups = Arrays.stream(groupOf).max().orElseThrow() + 1;
  }

  /** Returns the values by group, then column, then statistic. */
  public double[] of(double[][] columns, List<Statistic> wanted) {
    double[][] rests = wanted.contains(Statistic.CORRELATION) ? rests(columns) : columns;
    double[] out = new double[groups * columns.length * wanted.size()];
    for (int j = 0; j < columns.length; j++) {
      Sums[] sums = sums(columns[j], rests[j]);
      for (int s = 0; s < wanted.size(); s++) {
        for (int group = 0; group < groups; group++) {
          out[(s * columns.length + j) * groups + group] = sums[group].value(wanted.get(s));
        }
      }
    }
    return out;
  }

  private Sums[] sums(double[] values, double[] rest) {
    Sums[] sums = new Sums[groups];
    Arrays.setAll(sums, group -> new Sums());
    for (int row = 0; row < values.length; row++) {
      if (!Double.isNaN(values[row])) {
        sums[groupOf[row]].add(weights[row], values[row], rest[row]);
      }
    }
    Arrays.stream(sums).forEach(Sums::centre);
    for (int row = 0; row < values.length; row++) {
      if (!Double.isNaN(values[row])) {
        sums[groupOf[row]].addCentred(weights[row], values[row], rest[row]);
      }
    }
    return sums;
  }

  /** A missing value, or a column that does not vary, adds nothing to the others' rests. */
  private double[][] rests(double[][] columns) {
    var whole = new GroupStatistics(new int[weights.length], weights);
    double[][] rests = new double[columns.length][weights.length];
    double[] total = new double[weights.length];
    for (int j = 0; j < columns.length; j++) {
      Sums sums = whole.sums(columns[j], columns[j])[0];
      double factor = 1 / sums.value(Statistic.SD);
      for (int row = 0; row < total.length; row++) {
        double standard = (columns[j][row] - sums.mean) * factor;
        rests[j][row] = Double.isFinite(standard) ? -standard : 0;
        total[row] -= rests[j][row];
      }
    }
    Arrays.stream(rests).forEach(own -> Vectors.addScaled(1, total, own, total.length));
    return rests;
  }

  /** One group's sums, in two passes so that no digits cancel. */
  private static final class Sums {
    private double count;
    private double weight;
    private double mean;
    private double restMean;
    private double least = Double.POSITIVE_INFINITY;
    private double most = Double.NEGATIVE_INFINITY;
    private double squares;
    private double cubes;
    private double fourths;
    private double restSquares;
    private double products;

    void add(double own, double value, double rest) {
      count++;
      weight += own;
      mean += own * value;
      restMean += own * rest;
      least = Math.min(least, value);
      most = Math.max(most, value);
    }

    void centre() {
      mean /= weight;
      restMean /= weight;
    }

    void addCentred(double own, double value, double rest) {
      double gap = value - mean;
      double square = own * gap * gap;
      squares += square;
      cubes += square * gap;
      fourths += square * gap * gap;
      restSquares += own * (rest - restMean) * (rest - restMean);
      products += own * gap * (rest - restMean);
    }

    double value(Statistic statistic) {
      double variance = squares / weight;
      return switch (statistic) {
        case MEAN -> mean;
        case SD -> Math.sqrt(variance * count / (count - 1));
        case SKEWNESS -> cubes / weight / Math.pow(variance, 1.5);
        case KURTOSIS -> fourths / weight / (variance * variance);
        case MIN -> count > 0 ? least : Double.NaN;
        case MAX -> count > 0 ? most : Double.NaN;
        case CORRELATION -> products / Math.sqrt(squares * restSquares);
      };
    }
  }
}
