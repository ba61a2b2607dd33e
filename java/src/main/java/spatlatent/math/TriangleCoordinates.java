package spatlatent.math;

import org.ejml.data.DMatrixRMaj;

/**
 * Coordinates of a covariance: one for each variable whose variance is free, then any below the
 * diagonal, row by row.
 */
public abstract class TriangleCoordinates {
  /** The place of a variance that is 1. */
  static final int FIXED = -1;

  final InverseWishartMixture prior;
  final int dimension;
  final double[] values;

  /** By variable, where its variance's coordinate is. */
  final int[] places;

  private int variances;

  TriangleCoordinates(InverseWishartMixture prior) {
    this.prior = prior;
    dimension = prior.dimension();
    places = new int[dimension];
    for (int j = 0; j < dimension; j++) {
      places[j] = prior.hasUnitVariance(j) ? FIXED : variances++;
    }
    values = new double[Covariance.width(dimension, prior.diagonal()) - dimension + variances];
  }

  /** Returns the live coordinates. */
  public double[] values() {
    return values;
  }

  /** Moves the coordinates to a covariance. */
  public abstract void set(Covariance covariance);

  /** Returns the covariance at the coordinates. */
  public abstract Covariance covariance();

  /** Adds to out the gradient of a function, given its gradient in the matrix's elements. */
  public abstract void addGradient(DMatrixRMaj matrixGradient, double[] out);

  /** Returns the log prior of the coordinates, Jacobian included, and adds its gradient. */
  public abstract double logPrior(Covariance current, double[] gradient);

  /** Returns about the prior's precision, which keeps a mass matrix positive definite. */
  public abstract DMatrixRMaj priorCurvature();

  /** Returns the change in a coordinate that is comparable to one in a log variance. */
  public double unit(int coordinate) {
    return 1;
  }

  /** Returns how many of the first coordinates are for variances. */
  public final int freeVariances() {
    return variances;
  }

  final int freeInRow(int row) {
    return prior.diagonal() ? 0 : row;
  }

  final int indexOf(int row, int column) {
    return variances + row * (row - 1) / 2 + column;
  }
}
