package spatlatent.field;

import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;

/** Spatial precision matrices indexed by one parameter. Safe to share between chains. */
public interface PrecisionFamily {
  /** Returns the graph whose edges are the matrices' entries off the diagonal. */
  AreaGraph layout();

  /**
   * Sets a matrix and returns its log determinant.
   *
   * @param position the parameter, on the unbounded scale of its {@link ParameterRange}
   * @param entries receives the diagonal, and then the value on each of the layout's edges
   */
  double evaluate(double position, double[] entries);

  /** Returns the exponential Gaussian process on this many neighbours, or the exact one for 0. */
  static PrecisionFamily process(Sites sites, int neighbours, ParameterRange range) {
    return neighbours == 0
        ? new ExactProcess(sites.completeGraph(), range)
        : new NeighbourProcess(sites, neighbours, range);
  }
}
