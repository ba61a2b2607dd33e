package spatlatent.field;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import spatlatent.graph.AreaGraph;
import spatlatent.math.NumericalException;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;

/**
 * Autoregressions P, or the inverses of their correlation matrices, S P S with S^2 = diag(P^-1).
 *
 * <p>log |P| and log S cost several factorisations but are smooth in the position, so they are
 * computed at grid nodes as those are needed, and interpolated to about 1e-8 per area.
 */
final class CarFamily implements PrecisionFamily {
  private static final int STENCIL = 8;

  private record Node(double logDeterminant, double[] logDeviations) {}

  private final CarMatrices matrices;
  private final ParameterRange range;
  private final boolean rescale;
  private final double spacing;
  private final Map<Integer, Node> nodes = new ConcurrentHashMap<>();

  CarFamily(CarMatrices matrices, ParameterRange range, boolean rescale) {
    this.matrices = matrices;
    this.range = range;
    this.rescale = rescale;
    // A logarithmic range bends the functions more sharply.
    spacing = range.logarithmic() ? 0.125 : 0.25;
  }

  @Override
  public AreaGraph layout() {
    return matrices.graph();
  }

  @Override
  public double evaluate(double position, double[] entries) {
    matrices.evaluate(range.value(position), entries);
    double[] logDeviations = new double[rescale ? layout().areas() : 0];
    double logDeterminant = 0;
    int first = (int) Math.floor(position / spacing) - STENCIL / 2 + 1;
    for (int k = 0; k < STENCIL; k++) {
      Node node = nodes.computeIfAbsent(first + k, this::compute);
      double weight = lagrangeWeight(position / spacing - first, k);
      logDeterminant += weight * node.logDeterminant();
      Vectors.addScaled(weight, node.logDeviations(), logDeviations, logDeviations.length);
    }
    return rescale ? logDeterminant + rescale(logDeviations, entries) : logDeterminant;
  }

  /** Returns what rescaling adds to the log determinant. */
  private double rescale(double[] logDeviations, double[] entries) {
    AreaGraph graph = layout();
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

  private static double lagrangeWeight(double at, int node) {
    double weight = 1;
    for (int other = 0; other < STENCIL; other++) {
      weight *= other == node ? 1 : (at - other) / (node - other);
    }
    return weight;
  }

  private Node compute(int index) {
    var cholesky = new SparseCholesky(layout().choleskyPattern());
    if (!matrices.factor(range.value(index * spacing), cholesky)) {
      throw new NumericalException(
          "the spatial precision is singular within its parameter's range");
    }
    double[] logDeviations = rescale ? cholesky.inverseDiagonal() : new double[0];
    for (int area = 0; area < logDeviations.length; area++) {
      logDeviations[area] = 0.5 * Math.log(logDeviations[area]);
    }
    return new Node(cholesky.logDeterminant(), logDeviations);
  }
}
