package spatlatent.field;

import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;

/**
 * A Gaussian field with mean zero and no scale of its own, described by a sparse precision matrix
 * on the nodes of a graph. That matrix may depend on one parameter. Every model's steps work from
 * this description alone, through a {@link Precision}, a {@link FieldSolver} and an {@link
 * AreaPrior}. Safe to share between chains.
 *
 * <p>The first nodes are the areas. A field whose own precision would be dense may add a
 * <em>hidden</em> node for each area, in the same order, given which it is sparse. An area's first
 * edge, which has the area's number, then joins the two, and is its only one to a hidden node. The
 * hidden nodes of each piece sum to zero. No model holds or sees them.
 */
public interface Field {
  /** Returns the graph whose edges are the sparse matrix's entries off the diagonal. */
  AreaGraph graph();

  /**
   * Sets the sparse matrix and returns its log determinant, within any zero sums of hidden nodes.
   * That may be off by a constant if there is no parameter.
   *
   * @param entries receives the diagonal, and then the value on each of the graph's edges
   */
  double evaluate(double parameter, double[] entries);

  /** Returns the range on which the parameter has its prior. */
  default ParameterRange range() {
    return ParameterRange.NONE;
  }

  /** Returns what the parameter is called, where a model has no name of its own for it. */
  default String parameterName() {
    return range().logarithmic() ? "decay" : "omega";
  }

  default boolean hasParameter() {
    return !range().equals(ParameterRange.NONE);
  }

  default int areas() {
    return graph().areas();
  }

  /** Returns the number of hidden nodes: none, or one for each area. */
  default int hidden() {
    return graph().areas() - areas();
  }

  /** Returns the number of directions in which they vary. */
  default int hiddenRank() {
    return hidden() == 0 ? 0 : hidden() - graph().pieces();
  }

  /** Tells whether no area's value says anything about another's. */
  default boolean isIndependent() {
    return graph().edges() == 0;
  }

  /**
   * Tells whether the sparse precision leaves the mean of each connected piece free. The field then
   * sums to zero on the largest piece, and its mean on every other is standard normal.
   */
  default boolean isIntrinsic() {
    return false;
  }

  /** Returns the number of directions in which the field varies. */
  default int rank() {
    return isIntrinsic() ? areas() - 1 : areas();
  }

  /** Returns each set of nodes that sums to zero. */
  default List<int[]> zeroSums() {
    AreaGraph graph = graph();
    if (isIntrinsic()) {
      int largest = graph.largestPiece();
      return List.of(
          IntStream.range(0, areas()).filter(i -> graph.pieceOf(i) == largest).toArray());
    }
    return IntStream.range(areas(), graph.areas())
        .boxed()
        .collect(Collectors.groupingBy(graph::pieceOf, TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(nodes -> nodes.stream().mapToInt(node -> node).toArray())
        .toList();
  }

  /** Shifts the values of an intrinsic field so that they meet its constraint. */
  default void imposeZeroSum(double[] values) {
    if (isIntrinsic()) {
      int largest = graph().largestPiece();
      double mean = graph().pieceMeans(values)[largest];
      for (int area = 0; area < values.length; area++) {
        values[area] -= graph().pieceOf(area) == largest ? mean : 0;
      }
    }
  }
}
