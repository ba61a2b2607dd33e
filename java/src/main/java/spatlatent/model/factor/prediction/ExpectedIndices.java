package spatlatent.model.factor.prediction;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.field.FieldSolver;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;

/** The indices' conditional means, which the article ranks. The indicators must be plain. */
final class ExpectedIndices {
  /** Sweeps over the factors agree within tens; this bounds the work if two nearly coincide. */
  private static final int MOST_SWEEPS = 1000;

  /** Indices have about unit variance, so a change this small moves no rank that matters. */
  private static final double TOLERANCE = 1e-9;

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final List<IndexPrecision> precisions;

  ExpectedIndices(FactorPrior prior, FactorData data, FactorState state) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    precisions = IndexPrecision.of(prior, state);
  }

  /**
   * Returns every area's expected indices given the data and the other parameters, a factor at a
   * time. The drawn indices are moved there, by taking the factors in turn until they agree.
   */
  double[] get() {
    List<FieldSolver> solvers =
        IntStream.range(0, prior.factors()).mapToObj(this::posteriorFactor).toList();
    double change = Double.POSITIVE_INFINITY;
    for (int sweep = 0;
        sweep < (solvers.size() == 1 ? 1 : MOST_SWEEPS) && change > TOLERANCE;
        sweep++) {
      change = 0;
      for (int f = 0; f < solvers.size(); f++) {
        change = Math.max(change, moveToMean(f, solvers.get(f)));
      }
    }
    return state.factors().stream()
        .flatMapToDouble(factor -> Arrays.stream(factor.index()))
        .toArray();
  }

  private FieldSolver posteriorFactor(int f) {
    double[] diagonal = new double[data.areas()];
    for (int j = 0; j < prior.indicators(); j++) {
      Vectors.addScaled(
          loading(f, j) * loading(f, j) / state.variances()[j],
          data.mask(j),
          diagonal,
          diagonal.length);
    }
    var solver = prior.newSolver();
    solver.factor(precisions.get(f).overMap(), diagonal);
    return solver;
  }

  /** Takes one Newton step and returns its root mean square. */
  private double moveToMean(int f, FieldSolver solver) {
    int size = data.areas();
    Factor factor = state.factors().get(f);
    double[] values = state.fieldValues(factor);
    double[] step = precisions.get(f).times(values);
    for (int j = 0; j < prior.indicators(); j++) {
      Vectors.addScaled(-loading(f, j) / state.variances()[j], state.errors(j), step, size);
    }
    solver.solve(step);
    Vectors.addScaled(-1, step, values, size);
    state.setFieldValues(factor, values);
    return Math.sqrt(Vectors.dot(step, step, size) / size);
  }

  private double loading(int f, int indicator) {
    return state.factors().get(f).loadings()[indicator];
  }
}
