package spatlatent.model.factor.prediction;

import java.nio.DoubleBuffer;
import java.util.Map;
import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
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

  /**
   * The query has the "cells" and the "regressors" of the rows, and marks the indicators
   * "withErrors". The others get the mean of their true value.
   */
  public SmoothedIndicators(FactorSpec spec, NamedArrays arrays, NamedArrays query) {
    data = new FactorData(arrays);
    state = new FactorState(FactorPrior.from(spec, arrays), data);
    trueValues = new TrueValueDraws(data, state, arrays);
    cells = query.integers("cells");
    regressors = query.table("regressors", cells.length);
    withErrors = query.integers("withErrors");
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
        double value = values[cells[row]];
        for (int term = 0; term < data.regressors().length; term++) {
          double change = regressors.get(row, term) - data.regressors()[term][cells[row]];
          value += state.coefficients(j)[term] * change;
        }
        out.put(data.measurements().get(j).inverseLink(value));
      }
    }
    return out.array();
  }
}
