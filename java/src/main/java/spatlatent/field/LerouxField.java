package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.AreaGraph;
import spatlatent.math.GridInterpolant;
import spatlatent.math.SparseCholesky;

/**
 * The autoregression whose precision is a weighted mean of the graph's Laplacian and the identity.
 * Its parameter is the Laplacian's weight, the spatial share.
 *
 * <p>Leroux, Lei and Breslow (2000), "Estimation of disease rates in small areas: a new mixed model
 * for spatial dependence", in Statistical Models in Epidemiology, the Environment, and Clinical
 * Trials, 179-191.
 */
final class LerouxField implements Field {
  private final AreaGraph graph;
  private final ParameterRange range;
  private final GridInterpolant logDeterminants;

  LerouxField(AreaGraph graph, ParameterRange range) {
    this.graph = graph;
    this.range = range;
    logDeterminants = range.interpolate(share -> new double[] {logDeterminant(share)});
  }

  @Override
  public AreaGraph graph() {
    return graph;
  }

  @Override
  public ParameterRange range() {
    return range;
  }

  @Override
  public double evaluate(double share, double[] entries) {
    fill(share, entries);
    return logDeterminants.at(range.logit(share), 0)[0];
  }

  private void fill(double share, double[] entries) {
    int areas = graph.areas();
    Arrays.setAll(
        entries,
        i -> i < areas ? share * graph.degree(i) + (1 - share) : -share * graph.weight(i - areas));
  }

  private double logDeterminant(double share) {
    double[] entries = new double[graph.areas() + graph.edges()];
    fill(share, entries);
    var cholesky = new SparseCholesky(graph.choleskyPattern());
    cholesky.factor(out -> graph.list(entries, out));
    return cholesky.logDeterminant();
  }
}
