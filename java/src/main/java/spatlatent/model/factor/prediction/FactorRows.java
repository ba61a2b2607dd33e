package spatlatent.model.factor.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.PointwiseDensities;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.observation.Moments;
import spatlatent.summary.Replicator;
import spatlatent.summary.RowDraws;

/** Evaluates stored draws of the spatial factor model. Its rows are the cells with any data. */
public final class FactorRows implements RowDraws, Replicator {
  private final FactorData data;
  private final FactorState state;
  private final PointwiseDensities densities;
  private final TrueValueDraws trueValues;
  private final ExpectedIndices expectedIndices;
  private final int[] cells;

  public FactorRows(FactorSpec spec, NamedArrays arrays) {
    FactorPrior prior = FactorPrior.from(spec, arrays);
    data = new FactorData(arrays);
    state = new FactorState(prior, data);
    densities = new PointwiseDensities(prior, data, state);
    trueValues = new TrueValueDraws(data, state, arrays);
    expectedIndices = new ExpectedIndices(prior, data, state);
    cells = data.observedCells();
  }

  @Override
  public int rows() {
    return cells.length;
  }

  @Override
  public Map<String, Supplier<double[]>> quantities() {
    return Map.of(
        "logLikelihood", this::logLikelihoods,
        "expectation", () -> byIndicator(j -> moments(j, Moments::mean)),
        "variance", () -> byIndicator(j -> moments(j, Moments::variance)),
        "error", () -> byIndicator(this::errors),
        "expectedIndex", expectedIndices::get);
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
  }

  double[] logLikelihoods() {
    return densities.logDensities(trueValues::draw);
  }

  /** A replicate shares the draw's indices, and has new errors and new observations of them. */
  @Override
  public double[] replicate(Rng rng) {
    return byIndicator(
        j -> {
          double[] means = state.means(j);
          double[] standard = new double[data.cells()];
          Arrays.stream(data.hasTimes() ? IntStream.range(0, data.cells()).toArray() : cells)
              .forEach(cell -> standard[cell] = rng.normal() / data.roots()[cell]);
          double[] errors = state.errorPrecision(j).colour(standard);
          return cell -> data.measurements().get(j).draw(cell, means[cell] + errors[cell], rng);
        });
  }

  /** Returns one of a replicate's moments, by cell. */
  private IntToDoubleFunction moments(int j, ToDoubleFunction<Moments> wanted) {
    double[] means = state.means(j);
    return cell -> {
      double variance = state.variances()[j] / (data.roots()[cell] * data.roots()[cell]);
      return wanted.applyAsDouble(data.measurements().get(j).moments(cell, means[cell], variance));
    };
  }

  /** Returns what the covariates and indices leave of the true values, by cell. */
  private IntToDoubleFunction errors(int j) {
    double[] errors = Vectors.difference(trueValues.draw(j), state.means(j));
    return cell -> errors[cell];
  }

  private double[] byIndicator(IntFunction<IntToDoubleFunction> quantity) {
    double[] values = new double[cells.length * state.variances().length];
    for (int j = 0; j < state.variances().length; j++) {
      IntToDoubleFunction own = quantity.apply(j);
      for (int row = 0; row < cells.length; row++) {
        values[j * cells.length + row] = own.applyAsDouble(cells[row]);
      }
    }
    return values;
  }
}
