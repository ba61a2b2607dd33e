package spatlatent.model.factor.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.model.factor.indicators.Times;
import spatlatent.observation.Measurement;

/**
 * The data, by column and cell. A cell is an area at one time, and the cells run through the areas,
 * time after time. Each cell's values are multiplied by the root of its size, after which all have
 * the same error variances and the model has no sizes in it.
 */
public final class FactorData {
  private final Times times;
  private final List<Measurement> measurements;
  private final boolean hasTrueValues;
  private final double[] roots;
  private final double[][] baseline;
  private final double[][] values;
  private final double[][] regressors;
  private final double[][] indexRegressors;
  private final List<double[]> masks;
  private final int[] maskOf;
  private final double[] counts;
  private final double[] scales;

  /**
   * Reads a row per cell of "sizes", "outcomes" (NaN where missing), "regressors" and
   * "index.regressors", and the least-squares fit in "pooledCoefficients" and "pooledVariances".
   * See also {@link Times} and {@link Measurement}.
   */
  public FactorData(NamedArrays arrays) {
    roots = Arrays.stream(arrays.get("sizes")).map(Math::sqrt).toArray();
    int cells = roots.length;
    times = Times.from(arrays);
    measurements = Measurement.from(arrays, cells);
    hasTrueValues = arrays.has("families") || hasTimes();
    masks = new ArrayList<>();
    regressors = weighted(arrays.table("regressors", cells));
    indexRegressors = weighted(arrays.within("index").table("regressors", cells));
    values = new double[measurements.size()][cells];
    baseline =
        arrays
            .table("pooledCoefficients", regressors.length)
            .columnsOf(IntStream.range(0, regressors.length).toArray());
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
  public FactorData(FactorData shared) {
    times = shared.times;
    measurements = shared.measurements;
    hasTrueValues = shared.hasTrueValues;
    roots = shared.roots;
    baseline = shared.baseline;
    values = Arrays.stream(shared.values).map(double[]::clone).toArray(double[][]::new);
    regressors = shared.regressors;
    indexRegressors = shared.indexRegressors;
    masks = shared.masks;
    maskOf = shared.maskOf;
    counts = shared.counts;
    scales = shared.scales;
  }

  /** Sets the values from the observations' own estimates. */
  public void resetValues() {
    for (int j = 0; j < values.length; j++) {
      setValues(j, measurements.get(j).estimates());
      Vectors.multiply(values[j], mask(j), values[j], cells());
    }
  }

  /** Takes an indicator's true values. With one time, missing cells stay missing. */
  public void setValues(int indicator, double[] trueValues) {
    double[] column = values[indicator];
    Vectors.multiply(trueValues, roots, column, cells());
    Dense.subtractFit(regressors, baseline[indicator], column);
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

  public int areas() {
    return roots.length / times.count();
  }

  public int cells() {
    return roots.length;
  }

  public Times times() {
    return times;
  }

  public boolean hasTimes() {
    return times.count() > 1;
  }

  /** Tells whether the chains must draw the indicators' true values. */
  public boolean hasTrueValues() {
    return hasTrueValues;
  }

  public List<Measurement> measurements() {
    return measurements;
  }

  /** Returns the cells that have any indicator. */
  public int[] observedCells() {
    return IntStream.range(0, cells())
        .filter(cell -> masks.stream().anyMatch(mask -> mask[cell] > 0))
        .toArray();
  }

  /** Returns the root of each cell's size. */
  public double[] roots() {
    return roots;
  }

  /**
   * Returns an indicator less its baseline, which avoids cancellation in its moments; 0 if missing.
   */
  public double[] values(int indicator) {
    return values[indicator];
  }

  /** Returns the least-squares coefficients that were subtracted from an indicator. */
  public double[] baseline(int indicator) {
    return baseline[indicator];
  }

  /** Returns the standard deviation of an indicator about its baseline. */
  public double scale(int indicator) {
    return scales[indicator];
  }

  public double[][] regressors() {
    return regressors;
  }

  public double[][] indexRegressors() {
    return indexRegressors;
  }

  /** Returns the distinct sets of observed cells, as ones and zeros. */
  public List<double[]> masks() {
    return masks;
  }

  public int maskIndex(int indicator) {
    return maskOf[indicator];
  }

  public double[] mask(int indicator) {
    return masks.get(maskOf[indicator]);
  }

  /** Returns the number of cells in which an indicator is observed. */
  public double count(int indicator) {
    return counts[indicator];
  }
}
