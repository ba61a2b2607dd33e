package spatlatent.model.factor.prediction;

import java.nio.DoubleBuffer;
import java.util.Map;
import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.observation.Measurement;
import spatlatent.observation.Recorder;
import spatlatent.summary.MeanPredictor;
import spatlatent.summary.Predictor;
import spatlatent.summary.RowDraws;

/**
 * The true proportions, rates or values of some cells, under stored draws. Areas are independent
 * given the indices, so the model need hold only the areas that are wanted.
 */
public final class SmoothedIndicators implements RowDraws {
  private final FactorData data;
  private final FactorState state;
  private final TrueValueDraws trueValues;
  private final int[] cells;
  private final Table regressors;
  private final int[] withErrors;
  private final boolean newErrors;

  /**
   * The query has the "cells" and the "regressors" of the rows, and marks the indicators
   * "withErrors". The others get the mean of their true value; with "newErrors", that of its rate.
   */
  public SmoothedIndicators(FactorSpec spec, NamedArrays arrays, NamedArrays query) {
    data = new FactorData(arrays);
    state = new FactorState(FactorPrior.from(spec, arrays), data);
    trueValues = new TrueValueDraws(data, state, arrays);
    cells = query.integers("cells");
    regressors = query.table("regressors", cells.length);
    withErrors = query.integers("withErrors");
    newErrors = query.has("newErrors");
  }

  @Override
  public int rows() {
    return cells.length;
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
  }

  @Override
  public Map<String, Supplier<double[]>> quantities() {
    return Map.of("expectation", this::smoothed);
  }

  private double[] smoothed() {
    DoubleBuffer out = DoubleBuffer.allocate(withErrors.length * cells.length);
    for (int j = 0; j < withErrors.length; j++) {
      double[] values = withErrors[j] == 1 ? trueValues.draw(j) : state.means(j);
      for (int row = 0; row < cells.length; row++) {
        double variance = newErrors ? errorVariance(j, row) : 0;
        out.put(data.measurements().get(j).family().meanRate(atRow(j, values, row), variance));
      }
    }
    return out.array();
  }

  /** Moves a value of the row's cell to the row's own covariates. */
  private double atRow(int indicator, double[] byCell, int row) {
    int cell = cells[row];
    double value = byCell[cell];
    for (int term = 0; term < data.regressors().length; term++) {
      double change =
          regressors.get(row, term) - data.regressors()[term][cell] / data.roots()[cell];
      value += state.coefficients(indicator)[term] * change;
    }
    return value;
  }

  private double errorVariance(int indicator, int row) {
    return state.variances()[indicator] / Math.pow(data.roots()[cells[row]], 2);
  }

  /** Returns what gives a replicate of the rows under each draw; the query has any "scales". */
  public MeanPredictor.Means replicates(NamedArrays arrays, NamedArrays query) {
    var recorder = Recorder.from(arrays, withErrors.length);
    Table scales = Measurement.scalesFrom(query, cells.length, withErrors.length);
    return (batch, action) -> {
      var generators = Predictor.generators(batch).iterator();
      forEach(
          batch.get("draws"), () -> action.accept(replicate(recorder, scales, generators.next())));
    };
  }

  /**
   * Draws the rows' indicators, with new errors. The first row of each cell continues its area's
   * series of errors, and any other is independent.
   */
  private double[] replicate(Recorder recorder, Table scales, Rng rng) {
    DoubleBuffer out = DoubleBuffer.allocate(withErrors.length * cells.length);
    for (int j = 0; j < withErrors.length; j++) {
      double[] means = state.means(j);
      double[] errors = state.errorPrecision(j).colour(rng.normals(data.cells()));
      for (int row = 0; row < cells.length; row++) {
        double value = atRow(j, means, row) + errors[cells[row]] / data.roots()[cells[row]];
        errors[cells[row]] = rng.normal() * Math.sqrt(state.variances()[j]);
        out.put(recorder.draw(j, scales.get(row, j), value, rng));
      }
    }
    return out.array();
  }
}
