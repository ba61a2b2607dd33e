package spatlatent.model.factor.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import spatlatent.field.Precision;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.indicators.CellDensity;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.threads.Workers;

/**
 * The density of each cell that has data. Its own indices and errors are integrated out, given
 * those of all the other cells.
 */
public final class PointwiseDensities {
  private final FactorData data;
  private final FactorState state;
  private final List<IndexPrecision> precisions;
  private final CellDensity density;
  private final int[] cells;

  public PointwiseDensities(FactorPrior prior, FactorData data, FactorState state) {
    this.data = data;
    this.state = state;
    precisions = IndexPrecision.of(prior, state);
    double[][] loadings = state.factors().stream().map(Factor::loadings).toArray(double[][]::new);
    density = new CellDensity(data.measurements(), loadings);
    cells = data.observedCells();
  }

  /** Takes each indicator's true values, which are needed only if there are several times. */
  public double[] logDensities(IntFunction<double[]> trueValues) {
    return evaluate(trueValues, density::logDensity);
  }

  /** Sums them more quickly, with counts taken as normal. */
  public double roughSum(IntFunction<double[]> trueValues) {
    return Arrays.stream(evaluate(trueValues, density::roughLogDensity)).sum();
  }

  private double[] evaluate(IntFunction<double[]> trueValues, IntToDoubleFunction ofCell) {
    double[][] means = new double[density.means.length][];
    double[][] errorPrecisions = new double[means.length][];
    for (int j = 0; j < means.length; j++) {
      errorPrecisions[j] = state.errorPrecision(j).diagonal();
      means[j] = data.hasTimes() ? givenOtherTimes(j, trueValues.apply(j)) : state.means(j);
    }
    double[][] indexVariances = new double[precisions.size()][];
    Arrays.setAll(indexVariances, f -> conditionOnOtherCells(f, means));
    double[] logDensities = new double[cells.length];
    for (int row = 0; row < cells.length; row++) {
      Workers.stopIfCancelled();
      int cell = cells[row];
      int time = cell / data.areas();
      double size = data.roots()[cell] * data.roots()[cell];
      for (int j = 0; j < means.length; j++) {
        density.means[j] = means[j][cell];
        density.errorVariances[j] = 1 / (size * errorPrecisions[j][time]);
      }
      for (int f = 0; f < indexVariances.length; f++) {
        density.indexVariances[f] = indexVariances[f][cell] / size;
      }
      logDensities[row] = ofCell.applyAsDouble(cell);
    }
    return logDensities;
  }

  /** Returns the true values' means, given the indices and the area's errors at other times. */
  private double[] givenOtherTimes(int j, double[] values) {
    SerialPrecision precision = state.errorPrecision(j);
    double[] means = precision.times(Vectors.difference(values, state.means(j)));
    Arrays.setAll(means, c -> values[c] - means[c] / precision.diagonal()[c / data.areas()]);
    return means;
  }

  /**
   * Moves the means from a factor's drawn index to its mean given the other cells, and returns the
   * field's variances given them.
   */
  private double[] conditionOnOtherCells(int f, double[][] means) {
    Factor factor = state.factors().get(f);
    Precision field = precisions.get(f).overMap();
    double[] overTime = precisions.get(f).overTime().diagonal();
    double[] slopes = precisions.get(f).times(state.fieldValues(factor));
    double[] variances = new double[data.cells()];
    double[] shifts = new double[data.cells()];
    for (int cell = 0; cell < variances.length; cell++) {
      variances[cell] = 1 / (overTime[cell / data.areas()] * field.diagonal(cell % data.areas()));
      shifts[cell] = -slopes[cell] * variances[cell] / data.roots()[cell];
    }
    for (int j = 0; j < means.length; j++) {
      Vectors.addScaled(factor.loadings()[j], shifts, means[j], shifts.length);
    }
    return variances;
  }
}
