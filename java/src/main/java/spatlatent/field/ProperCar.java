package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.AreaGraph;
import spatlatent.math.GridInterpolant;
import spatlatent.math.NumericalException;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;

/**
 * A proper conditional autoregression with precision P or, rescaled so that every area has variance
 * 1, S P S with S^2 = diag(P^-1).
 *
 * <p>log |P| and log S cost several factorisations but are smooth in the parameter's logit, so they
 * are interpolated.
 *
 * <p>Besag (1974), "Spatial interaction and the statistical analysis of lattice systems", Journal
 * of the Royal Statistical Society B 36, 192-236.
 */
final class ProperCar implements Field {
  private final CarMatrices matrices;
  private final ParameterRange range;
  private final boolean rescale;

  /** Each area's log S, if rescaled, and then log |P|. */
  private final GridInterpolant logs;

  ProperCar(CarMatrices matrices, ParameterRange range, boolean rescale) {
    this.matrices = matrices;
    this.range = range;
    this.rescale = rescale;
    logs = range.interpolate(this::compute);
  }

  @Override
  public AreaGraph graph() {
    return matrices.graph();
  }

  @Override
  public ParameterRange range() {
    return range;
  }

  @Override
  public double evaluate(double parameter, double[] entries) {
    matrices.evaluate(parameter, entries);
    double[] values = logs.at(range.logit(parameter), 0);
    double logDeterminant = values[values.length - 1];
    return rescale ? logDeterminant + rescale(values, entries) : logDeterminant;
  }

  /** Returns what rescaling adds to the log determinant. */
  private double rescale(double[] logDeviations, double[] entries) {
    AreaGraph graph = graph();
    int areas = graph.areas();
    double[] deviations = new double[areas];
    for (int area = 0; area < areas; area++) {
      deviations[area] = Math.exp(logDeviations[area]);
      entries[area] *= deviations[area] * deviations[area];
    }
    for (int edge = 0; edge < graph.edges(); edge++) {
      entries[areas + edge] *= deviations[graph.start(edge)] * deviations[graph.end(edge)];
    }
    return 2 * Vectors.sum(logDeviations, 0, areas);
  }

  private double[] compute(double parameter) {
    var cholesky = new SparseCholesky(graph().choleskyPattern());
    if (!matrices.factor(parameter, cholesky)) {
      throw new NumericalException(
          "the spatial precision is singular within its parameter's range");
    }
    double[] variances = rescale ? cholesky.inverseDiagonal() : new double[0];
    double[] values = new double[variances.length + 1];
    Arrays.setAll(
        values,
        i -> i < variances.length ? 0.5 * Math.log(variances[i]) : cholesky.logDeterminant());
    return values;
  }
}
