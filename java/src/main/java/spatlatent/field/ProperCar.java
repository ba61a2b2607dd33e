package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.AreaGraph;
import spatlatent.math.GridInterpolant;
import spatlatent.math.GridInterpolant.Axis;
import spatlatent.math.NumericalException;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;

/**
 * A proper conditional autoregression with precision P or, rescaled so that every area has variance
 * 1, S P S with S^2 = diag(P^-1).
 *
 * <p>log |P| and log S cost several factorisations but are smooth in the parameter's logit, so they
 * are computed at grid nodes as those are needed, and interpolated to about 1e-8 per area.
 *
 * <p>Besag (1974), "Spatial interaction and the statistical analysis of lattice systems", Journal
 * of the Royal Statistical Society B 36, 192-236.
 */
final class ProperCar implements Field {
  /** The nodes of each Lagrange polynomial, which with the spacing sets the error. */
  private static final int STENCIL = 8;

  /** The nodes' spacing in the logit. A logarithmic range bends more sharply, and gets half. */
  private static final double SPACING = 0.25;

  private final CarMatrices matrices;
  private final ParameterRange range;
  private final boolean rescale;

  /** Each area's log S, if rescaled, and then log |P|. */
  private final GridInterpolant logs;

  ProperCar(CarMatrices matrices, ParameterRange range, boolean rescale) {
    this.matrices = matrices;
    this.range = range;
    this.rescale = rescale;
    double spacing = range.logarithmic() ? SPACING / 2 : SPACING;
    var logits = new Axis(spacing, STENCIL, Double.POSITIVE_INFINITY);
    logs = new GridInterpolant(logits, Axis.NONE, (logit, unused) -> compute(logit));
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
  public String parameterName() {
    return matrices.byDistance() ? "decay" : "omega";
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

  private double[] compute(double logit) {
    var cholesky = new SparseCholesky(graph().choleskyPattern());
    if (!matrices.factor(range.value(logit), cholesky)) {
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
