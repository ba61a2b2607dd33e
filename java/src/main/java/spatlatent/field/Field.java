package spatlatent.field;

import spatlatent.graph.AreaGraph;

/**
 * A Gaussian field with mean zero and no scale of its own, described by its sparse precision
 * matrix. That matrix may depend on one parameter. Every model's steps work from this description
 * alone, through a {@link Precision}. Safe to share between chains.
 */
public interface Field {
  /** Returns the graph whose edges are the precision's entries off the diagonal. */
  AreaGraph graph();

  /**
   * Sets the precision and returns its log determinant, up to a constant if it has no parameter.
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
