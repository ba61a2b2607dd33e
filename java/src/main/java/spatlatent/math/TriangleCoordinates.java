package spatlatent.math;

/** Coordinates of a covariance: one for each variable, then any below the diagonal, row by row. */
abstract class TriangleCoordinates {
  final InverseWishartMixture prior;
  final int dimension;
  final double[] values;

  TriangleCoordinates(InverseWishartMixture prior) {
    this.prior = prior;
    dimension = prior.dimension();
    values = new double[Covariance.width(dimension, prior.diagonal())];
  }

  /** Returns the live coordinates. */
  public double[] values() {
    return values;
  }

  final int freeInRow(int row) {
    return prior.diagonal() ? 0 : row;
  }

  final int indexOf(int row, int column) {
    return dimension + row * (row - 1) / 2 + column;
  }
}
