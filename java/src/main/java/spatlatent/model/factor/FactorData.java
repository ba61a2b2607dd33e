package spatlatent.model.factor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.model.factor.indicators.Measurement;
import spatlatent.model.factor.indicators.Times;

/**
 * The data, by column and cell. A cell is an area at one time, and the cells run through the areas,
 * time after time. Each cell's values are multiplied by the root of its size, after which all have
 * the same error variances and the model has no sizes in it.
 */
final class FactorData {
  private final Times times;
  private final List<Measurement> measurements;
  private final boolean augmented;
  private final double[] roots;
  private final double[][] baseline;
  private final double[][] values;
  private final double[][] design;
  private final double[][] indexDesign;
  private final List<double[]> masks;
  private final int[] maskOf;
  private final double[] counts;
  private final double[] scales;

  /**
   * Reads a row per cell of "sizes", "outcomes" (NaN where missing), "design" and "index.design",
   * and the least-squares fit in "pooledCoefficients" and "pooledVariances". See also {@link Times}
   * and {@link Measurement}.
   */
  FactorData(NamedArrays arrays) {
    roots = Arrays.stream(arrays.get("sizes")).map(Math::sqrt).toArray();
    int cells = roots.length;
    times = Times.from(arrays);
    measurements = Measurement.from(arrays, cells);
    augmented = arrays.has("families") || hasTimes();
    masks = new ArrayList<>();
    design = weighted(arrays.table("design", cells));
    indexDesign = weighted(arrays.within("index").table("design", cells));
    values = new double[measurements.size()][cells];
    baseline =
        arrays
            .table("pooledCoefficients", design.length)
            .columnsOf(IntStream.range(0, design.length).toArray());
    scales = Arrays.stream(arrays.get("pooledVariances")).map(Math::sqrt).toArray();
    maskOf = new int[values.length];
    counts = new double[values.length];
    for (int j = 0; j < values.length; j++) {
      Measurement own = measurements.get(j);
      double[] mask =
          IntStream.range(0, cells).mapToDouble(c -> own.isObserved(c) ? 1 : 0).toArray();
      counts[j] = Vectors.sum(mask, 0, cells);
      maskOf[j] = register(mask);
    }
    resetValues();
  }

  /** Shares all but the values, which a chain can then replace with true ones. */
  FactorData(FactorData shared) {
    times = shared.times;
    measurements = shared.measurements;
    augmented = shared.augmented;
    roots = shared.roots;
    baseline = shared.baseline;
    values = Arrays.stream(shared.values).map(double[]::clone).toArray(double[][]::new);
    design = shared.design;
    indexDesign = shared.indexDesign;
    masks = shared.masks;
    maskOf = shared.maskOf;
    counts = shared.counts;
    scales = shared.scales;
  }

  /** Sets the values from the observations' own estimates. */
  void resetValues() {
    for (int j = 0; j < values.length; j++) {
      setValues(j, measurements.get(j).estimates());
      Vectors.multiply(values[j], mask(j), values[j], cells());
    }
  }

  /** Takes an indicator's true values. With one time, missing cells stay missing. */
  void setValues(int indicator, double[] trueValues) {
    double[] column = values[indicator];
    Vectors.multiply(trueValues, roots, column, cells());
    IndexParts.subtractFit(design, baseline[indicator], column);
    if (!hasTimes()) {
      Vectors.multiply(column, mask(indicator), column, cells());
    }
  }

  private double[][] weighted(Table table) {
    double[][] columns = table.columnsOf(IntStream.range(0, roots.length).toArray());
    Arrays.stream(columns).forEach(column -> Vectors.multiply(column, roots, column, roots.length));
    return columns;
  }

  private int register(double[] mask) {
    for (int known = 0; known < masks.size(); known++) {
      if (Arrays.equals(masks.get(known), mask)) {
        return known;
      }
    }
    masks.add(mask);
    return masks.size() - 1;
  }

  int areas() {
    return roots.length / times.count();
  }

  int cells() {
    return roots.length;
  }

  Times times() {
    return times;
  }

  boolean hasTimes() {
    return times.count() > 1;
  }

  /** Tells whether the chains must draw the indicators' true values. */
  boolean isAugmented() {
    return augmented;
  }

  List<Measurement> measurements() {
    return measurements;
  }

  /** Returns the cells that have any indicator. */
  int[] observedCells() {
    return IntStream.range(0, cells())
        .filter(cell -> masks.stream().anyMatch(mask -> mask[cell] > 0))
        .toArray();
  }

  /** Returns the root of each cell's size. */
  double[] roots() {
    return roots;
  }

  /**
   * Returns an indicator less its baseline, which avoids cancellation in its moments; 0 if missing.
   */
  double[] values(int indicator) {
    return values[indicator];
  }

  /** Returns the least-squares coefficients that were subtracted from an indicator. */
  double[] baseline(int indicator) {
    return baseline[indicator];
  }

  /** Returns the standard deviation of an indicator about its baseline. */
  double scale(int indicator) {
    return scales[indicator];
  }

  double[][] design() {
    return design;
  }

  double[][] indexDesign() {
    return indexDesign;
  }

  /** Returns the distinct sets of observed cells, as ones and zeros. */
  List<double[]> masks() {
    return masks;
  }

  int maskIndex(int indicator) {
    return maskOf[indicator];
  }

  double[] mask(int indicator) {
    return masks.get(maskOf[indicator]);
  }

  /** Returns the number of cells in which an indicator is observed. */
  double count(int indicator) {
    return counts[indicator];
  }
}
