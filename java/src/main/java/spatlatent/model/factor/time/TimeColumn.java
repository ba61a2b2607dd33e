package spatlatent.model.factor.time;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.indicators.SerialPrecision;

/**
 * A column with a value for each cell, split into its mean at each time and the rest. Intercepts
 * and levels have no rest, so that their cost does not grow with the areas.
 *
 * @param rest by time and area; empty if the column is the same in all areas
 */
public record TimeColumn(double[] means, double[][] rest) {
  static TimeColumn of(double[] cells, int times) {
    int areas = cells.length / times;
    double[] means = new double[times];
    double[][] rest = new double[times][];
    boolean varies = false;
    for (int t = 0; t < times; t++) {
      double[] own = Arrays.copyOfRange(cells, t * areas, (t + 1) * areas);
      varies |= Arrays.stream(own).anyMatch(value -> value != own[0]);
      means[t] = Vectors.mean(own);
      Vectors.shift(-means[t], own, areas);
      rest[t] = own;
    }
    return new TimeColumn(means, varies ? rest : new double[0][]);
  }

  /** Returns the columns of the index's coefficients: its covariates, and then its levels. */
  public static List<TimeColumn> ofIndex(FactorData data, int levels) {
    int times = data.times().count();
    return Stream.concat(
            Arrays.stream(data.indexRegressors()).map(column -> of(column, times)),
            IntStream.rangeClosed(1, levels).mapToObj(t -> level(t, times)))
        .toList();
  }

  /** Returns the column that is 1 at one time, and 0 at the others. */
  private static TimeColumn level(int time, int times) {
    double[] means = new double[times];
    means[time] = 1;
    return new TimeColumn(means, new double[0][]);
  }

  public boolean varies() {
    return rest.length > 0;
  }

  /** Multiplies each area's values by a matrix. */
  TimeColumn times(SerialPrecision matrix) {
    double[][] product = blank();
    for (int t = 0; t < product.length; t++) {
      Vectors.scale(matrix.diagonal()[t], rest[t], product[t], rest[t].length);
      if (t > 0) {
        Vectors.addScaled(matrix.offDiagonal()[t - 1], rest[t - 1], product[t], rest[t].length);
        Vectors.addScaled(matrix.offDiagonal()[t - 1], rest[t], product[t - 1], rest[t].length);
      }
    }
    return new TimeColumn(matrix.timesSeries(means), product);
  }

  /** Returns a column of zeros that varies if this does. */
  TimeColumn zero() {
    return new TimeColumn(new double[means.length], blank());
  }

  /** Adds a multiple of another column, which may vary only if this does. */
  TimeColumn add(double factor, TimeColumn other) {
    Vectors.addScaled(factor, other.means, means, means.length);
    for (int t = 0; t < other.rest.length; t++) {
      Vectors.addScaled(factor, other.rest[t], rest[t], rest[t].length);
    }
    return this;
  }

  double dotOfRests(TimeColumn other) {
    double sum = 0;
    for (int t = 0; t < Math.min(rest.length, other.rest.length); t++) {
      sum += Vectors.dot(rest[t], other.rest[t], rest[t].length);
    }
    return sum;
  }

  private double[][] blank() {
    return new double[rest.length][varies() ? rest[0].length : 0];
  }
}
