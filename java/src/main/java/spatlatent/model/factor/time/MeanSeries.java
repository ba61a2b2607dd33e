package spatlatent.model.factor.time;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;
import spatlatent.math.CholeskyPattern;
import spatlatent.math.CholeskyPattern.Entries;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;

/**
 * The linear unknowns of a factor over time, as the means over areas inform them. They are each
 * indicator's coefficients less its baseline, the shifts given their weights, the index's
 * coefficients and levels, and the field's mean at each time. A time's own unknowns meet only those
 * of the next, so their precision is sparse, and costs in proportion to the times.
 */
final class MeanSeries {
  /** One unknown and its column over time. At the {@link #dataPlace} it is the response. */
  record Column(int place, double[] series) {}

  /** An unknown for each time, or -1 where there is none, and the coefficient of them all. */
  private record ByTime(int[] places, double coefficient) {}

  private record Entry(int row, int column, double value) {}

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final int times;
  private final int firstShift;
  private final int firstOfIndex;
  private final int firstMean;
  private final int count;
  private final int[][] shiftPlaces;
  private final int[] levelPlaces;
  private final int[] meanPlaces;
  private final List<Entry> priorEntries = new ArrayList<>();

  /** The linear terms and then the data's square. Integrating whitens the former. */
  private final double[] linear;

  private Optional<SparseCholesky> cholesky = Optional.empty();

  MeanSeries(FactorPrior prior, FactorData data, FactorState state) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    times = data.times().count();
    firstShift = prior.indicators() * prior.terms();
    firstOfIndex = firstShift + prior.shifts().count();
    firstMean = firstOfIndex + prior.indexTerms();
    count = firstMean + times;
    linear = new double[count + 1];
    shiftPlaces = prior.shifts().byIndicatorAndTime(prior.indicators(), times);
    for (int[] own : shiftPlaces) {
      Arrays.setAll(own, t -> own[t] < 0 ? -1 : firstShift + own[t]);
    }
    levelPlaces = new int[times];
    Arrays.setAll(
        levelPlaces, t -> t >= 1 && t <= state.levels() ? firstMean - state.levels() + t - 1 : -1);
    meanPlaces = IntStream.range(firstMean, count).toArray();
    for (int j = 0; j < prior.indicators(); j++) {
      addPrior(prior.coefficients().get(j), data.baseline(j), place(j, 0));
    }
    addPrior(prior.indexCoefficients(), new double[prior.indexTerms()], firstOfIndex);
  }

  private void addPrior(NormalPrior own, double[] origin, int first) {
    double[] gradient = new double[origin.length];
    own.logDensity(origin, gradient);
    for (int a = 0; a < origin.length; a++) {
      priorEntries.add(new Entry(first + a, count, gradient[a]));
      for (int b = a; b < origin.length; b++) {
        if (own.precision().get(a, b) != 0) {
          priorEntries.add(new Entry(first + a, first + b, own.precision().get(a, b)));
        }
      }
    }
  }

  int place(int indicator, int term) {
    return indicator * prior.terms() + term;
  }

  int indexPlace(int term) {
    return firstOfIndex + term;
  }

  int dataPlace() {
    return count;
  }

  /** Lists the products in one indicator's means, which also have its shifts and the index's. */
  void listIndicator(
      int indicator, double loading, SerialPrecision errors, List<Column> columns, Entries out) {
    List<ByTime> byTime =
        List.of(
            new ByTime(shiftPlaces[indicator], 1),
            new ByTime(levelPlaces, loading),
            new ByTime(meanPlaces, loading));
    list(data.areas(), errors, byTime, columns, out);
  }

  /** Lists the products in a regression of the field's means, under a multiple of a precision. */
  void listField(double weight, SerialPrecision precision, List<Column> columns, Entries out) {
    list(weight, precision, List.of(new ByTime(meanPlaces, 1)), columns, out);
  }

  private void list(
      double weight,
      SerialPrecision precision,
      List<ByTime> byTime,
      List<Column> columns,
      Entries out) {
    for (int a = 0; a < columns.size(); a++) {
      int place = columns.get(a).place;
      double[] weighted = precision.timesSeries(columns.get(a).series);
      for (Column other : columns.subList(a, columns.size())) {
        out.put(place, other.place, weight * Vectors.dot(weighted, other.series, times));
      }
      for (ByTime own : byTime) {
        for (int t = 0; t < times; t++) {
          put(own.places[t], place, weight * own.coefficient * weighted[t], out);
        }
      }
    }
    for (int a = 0; a < byTime.size(); a++) {
      for (int b = a; b < byTime.size(); b++) {
        int[] rows = byTime.get(a).places;
        int[] others = byTime.get(b).places;
        double product = weight * byTime.get(a).coefficient * byTime.get(b).coefficient;
        put(rows[0], others[0], product * precision.diagonal()[0], out);
        for (int t = 1; t < times; t++) {
          double link = product * precision.offDiagonal()[t - 1];
          put(rows[t], others[t], product * precision.diagonal()[t], out);
          put(rows[t - 1], others[t], link, out);
          put(a == b ? -1 : rows[t], others[t - 1], link, out);
        }
      }
    }
  }

  private static void put(int row, int column, double value, Entries out) {
    if (row >= 0 && column >= 0) {
      out.put(row, column, value);
    }
  }

  /**
   * Returns the log of the integral over the unknowns, up to a constant.
   *
   * @param products lists those of the unknowns' columns and the data, always in one sequence
   */
  double integrate(Consumer<Entries> products) {
    Consumer<Entries> precision = out -> listPrecision(products, out);
    if (cholesky.isEmpty()) {
      cholesky = Optional.of(new SparseCholesky(new CholeskyPattern(order(precision), precision)));
    }
    SparseCholesky factor = cholesky.orElseThrow();
    factor.factor(precision);
    factor.forward(linear, linear);
    double twice = Vectors.dot(linear, linear, count) - linear[count] - factor.logDeterminant();
    for (int k = 0; k < prior.shifts().count(); k++) {
      twice += Math.log(state.shifts().precision(k));
    }
    return 0.5 * twice;
  }

  /** Passes on the precision's entries, and keeps those with the data as the linear terms. */
  private void listPrecision(Consumer<Entries> products, Entries out) {
    Arrays.fill(linear, 0);
    Entries sorter =
        (row, column, value) -> {
          if (row == count || column == count) {
            linear[Math.min(row, column)] += value;
          } else {
            out.put(row, column, value);
          }
        };
    products.accept(sorter);
    priorEntries.forEach(entry -> sorter.put(entry.row, entry.column, entry.value));
    for (int k = 0; k < prior.shifts().count(); k++) {
      out.put(firstShift + k, firstShift + k, state.shifts().precision(k));
    }
  }

  /** The coefficients meet every time, so they go last. The rest are ordered as a map's areas. */
  private int[] order(Consumer<Entries> precision) {
    var pairs = new TreeSet<int[]>(Arrays::compare);
    precision.accept(
        (row, column, value) -> {
          if (row != column && belongsToATime(row) && belongsToATime(column)) {
            pairs.add(new int[] {Math.min(row, column), Math.max(row, column)});
          }
        });
    int[] from = pairs.stream().mapToInt(pair -> pair[0]).toArray();
    int[] to = pairs.stream().mapToInt(pair -> pair[1]).toArray();
    int[] order = new AreaGraph(count, from, to, new double[from.length]).eliminationOrder();
    return IntStream.concat(
            Arrays.stream(order).filter(this::belongsToATime),
            IntStream.range(0, count).filter(place -> !belongsToATime(place)))
        .toArray();
  }

  private boolean belongsToATime(int place) {
    return place >= firstMean - state.levels() || (place >= firstShift && place < firstOfIndex);
  }

  /**
   * Draws what was last integrated, puts all but the field's means in the state, and returns it.
   */
  double[] draw(Factor factor, Rng rng) {
    double[] drawn = rng.normals(count);
    Vectors.addScaled(1, linear, drawn, count);
    cholesky.orElseThrow().backward(drawn, drawn);
    for (int j = 0; j < prior.indicators(); j++) {
      System.arraycopy(drawn, place(j, 0), state.coefficients(j), 0, prior.terms());
      Vectors.addScaled(1, data.baseline(j), state.coefficients(j), prior.terms());
    }
    System.arraycopy(drawn, firstShift, state.shifts().values(), 0, prior.shifts().count());
    System.arraycopy(drawn, firstOfIndex, factor.coefficients(), 0, prior.indexTerms());
    return drawn;
  }

  /** Returns the state's values of the coefficients, by place. */
  double[] coefficients(Factor factor) {
    double[] values = new double[count];
    for (int j = 0; j < prior.indicators(); j++) {
      double[] own = Vectors.difference(state.coefficients(j), data.baseline(j));
      System.arraycopy(own, 0, values, place(j, 0), own.length);
    }
    System.arraycopy(factor.coefficients(), 0, values, firstOfIndex, prior.indexTerms());
    return values;
  }

  double[] fieldMeans(double[] drawn) {
    return Arrays.copyOfRange(drawn, firstMean, count);
  }
}
