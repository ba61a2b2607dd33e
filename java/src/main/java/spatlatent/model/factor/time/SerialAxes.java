package spatlatent.model.factor.time;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * The basis over time in which one {@link SerialPrecision}, the base, is the identity and another
 * is diagonal. Bisection and inverse iteration find it at a cost of the square of the times, where
 * a dense decomposition costs their cube. See Peters and Wilkinson (1969), "Eigenvalues of Ax =
 * lambda Bx with band symmetric A and B", The Computer Journal 12.
 *
 * @param vectors a row for each axis
 * @param values the other matrix's diagonal on the axes
 */
record SerialAxes(DMatrixRMaj vectors, double[] values) {
  /** Leaves each value within 1e-13 of the largest, so that two iterations find its vector. */
  private static final int BISECTIONS = 44;

  /** Vectors whose values differ by less than this share are not orthogonal of themselves. */
  private static final double CLOSE = 1e-5;

  /** Beyond this relative error, as when a correlation is all but 1, dense algebra takes over. */
  private static final double TOLERANCE = 1e-9;

  /** Takes a positive definite base, and another matrix that may be singular. */
  static SerialAxes of(SerialPrecision base, SerialPrecision other) {
    return banded(base, other)
        .orElseGet(
            () -> {
              Covariance.CommonAxes axes = new Covariance(base.dense()).commonAxes(other.dense());
              double[] values = Arrays.stream(axes.variances()).map(x -> Math.max(0, x)).toArray();
              return new SerialAxes(axes.toAxes(), values);
            });
  }

  /** Returns the axes, unless the banded method lost digits. */
  static Optional<SerialAxes> banded(SerialPrecision base, SerialPrecision other) {
    Work.add(150.0 * base.size() * base.size());
    double[] values = eigenvalues(base, other);
    double[][] vectors = new double[values.length][];
    for (int axis = 0; axis < values.length; axis++) {
      Workers.stopIfCancelled();
      var shifted = SerialPrecision.none(values.length);
      shifted.add(1, other);
      shifted.add(-values[axis], base);
      double[] reciprocals = reciprocalPivots(shifted, Math.ulp(other.diagonal()[0]));
      double[] weighted = irregular(values.length, axis);
      for (int iteration = 0; iteration < 2; iteration++) {
        double[] vector = solve(shifted.offDiagonal(), reciprocals, weighted);
        for (int b = axis - 1; b >= 0 && values[b] >= (1 - CLOSE) * values[axis]; b--) {
          double shared = Vectors.dot(vectors[b], base.timesSeries(vector), vector.length);
          Vectors.addScaled(-shared, vectors[b], vector, vector.length);
        }
        weighted = base.timesSeries(vector);
        double scale = 1 / Math.sqrt(Vectors.dot(vector, weighted, vector.length));
        Vectors.scale(scale, vector, vector, vector.length);
        Vectors.scale(scale, weighted, weighted, vector.length);
        vectors[axis] = vector;
      }
    }
    return Optional.of(new SerialAxes(new DMatrixRMaj(vectors), values))
        .filter(axes -> axes.diagonalises(base, other));
  }

  /** Bisects for all the values at once, in rising order. */
  private static double[] eigenvalues(SerialPrecision base, SerialPrecision other) {
    int size = base.size();
    double[] bound = {other.diagonal()[0] / base.diagonal()[0]};
    while (bound[0] > 0 && Double.isFinite(bound[0]) && countBelow(base, other, bound)[0] < size) {
      bound[0] *= 2;
    }
    double[] values = new double[size];
    double step = bound[0] / 2;
    Arrays.fill(values, step);
    for (int i = 0; i < BISECTIONS; i++) {
      Workers.stopIfCancelled();
      int[] counts = countBelow(base, other, values);
      step /= 2;
      for (int axis = 0; axis < size; axis++) {
        values[axis] += counts[axis] > axis ? -step : step;
      }
    }
    return values;
  }

  /** As many values lie below a shift as the shifted matrix has negative pivots. */
  private static int[] countBelow(SerialPrecision base, SerialPrecision other, double[] shifts) {
    int[] counts = new int[shifts.length];
    double[] pivots = new double[shifts.length];
    Arrays.fill(pivots, Double.POSITIVE_INFINITY);
    for (int t = 0; t < base.size(); t++) {
      nextPivots(
          other.diagonal()[t],
          base.diagonal()[t],
          t == 0 ? 0 : other.offDiagonal()[t - 1],
          t == 0 ? 0 : base.offDiagonal()[t - 1],
          shifts,
          pivots);
      for (int i = 0; i < pivots.length; i++) {
        counts[i] += (int) (Double.doubleToRawLongBits(pivots[i]) >>> 63);
      }
    }
    return counts;
  }

  /** The tiny term keeps a zero pivot beside a zero link from giving NaN. */
  private static void nextPivots(
      double own, double ofBase, double link, double baseLink, double[] shifts, double[] pivots) {
    for (int i = 0; i < pivots.length; i++) {
      double shifted = link - shifts[i] * baseLink;
      pivots[i] = own - shifts[i] * ofBase - (shifted * shifted + 1e-200) / pivots[i];
    }
  }

  private static double[] reciprocalPivots(SerialPrecision matrix, double least) {
    double[] reciprocals = new double[matrix.size()];
    double carried = 0;
    for (int t = 0; t < reciprocals.length; t++) {
      double pivot = matrix.diagonal()[t] - carried;
      reciprocals[t] = 1 / (Math.abs(pivot) < least ? least : pivot);
      double link = t < reciprocals.length - 1 ? matrix.offDiagonal()[t] : 0;
      carried = link * link * reciprocals[t];
    }
    return reciprocals;
  }

  /** Overwrites a series with its solution, and returns it. */
  private static double[] solve(double[] links, double[] reciprocals, double[] series) {
    for (int t = 0; t < links.length; t++) {
      series[t + 1] -= links[t] * reciprocals[t] * series[t];
    }
    Vectors.multiply(series, reciprocals, series, series.length);
    for (int t = links.length - 1; t >= 0; t--) {
      series[t] -= links[t] * reciprocals[t] * series[t + 1];
    }
    return series;
  }

  /** Returns a series without symmetry or period, so that it has a part along every axis. */
  private static double[] irregular(int size, int seed) {
    double[] series = new double[size];
    long bits = seed;
    for (int t = 0; t < size; t++) {
      bits = bits * 6364136223846793005L + 1442695040888963407L;
      series[t] = 0x1p-63 * (double) bits;
    }
    return series;
  }

  /** Tries both matrices on one series. */
  private boolean diagonalises(SerialPrecision base, SerialPrecision other) {
    double[] probe = irregular(values.length, values.length);
    double[] series = toTimes(probe);
    double[] ofBase = Dense.times(vectors, base.timesSeries(series));
    double[] ofOther = Dense.times(vectors, other.timesSeries(series));
    double largest = values[values.length - 1];
    return IntStream.range(0, values.length)
        .allMatch(
            a ->
                Math.abs(ofBase[a] - probe[a]) < TOLERANCE
                    && Math.abs(ofOther[a] - values[a] * probe[a]) < TOLERANCE * largest);
  }

  /** Returns the series that has these coordinates on the axes. */
  double[] toTimes(double[] coordinates) {
    double[] series = new double[values.length];
    for (int axis = 0; axis < values.length; axis++) {
      for (int t = 0; t < series.length; t++) {
        series[t] += coordinates[axis] * vectors.unsafe_get(axis, t);
      }
    }
    return series;
  }
}
