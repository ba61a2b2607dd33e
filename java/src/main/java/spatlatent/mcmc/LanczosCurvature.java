package spatlatent.mcmc;

import java.util.function.UnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * Finds the directions in which a target curves much more, or much less, than a mass matrix says. A
 * few of the first kind force tiny Hamiltonian steps, and those of the second are crossed slowly.
 * The Lanczos iteration finds them from differences of the gradient, without the Hessian: Lanczos
 * (1950), "An iteration method for the solution of the eigenvalue problem of linear differential
 * and integral operators", Journal of Research of the National Bureau of Standards 45.
 */
public final class LanczosCurvature {
  /** Each product with the Hessian costs a gradient, and the extreme eigenvalues emerge first. */
  private static final int MOST_PRODUCTS = 40;

  /**
   * The step for differences of the gradient, in the standard deviations that the mass matrix
   * implies: local, but far above the gradient's numerical error.
   */
  private static final double STEP = 0.1;

  /** A shorter remainder is numerical error, and means that no new direction is left. */
  private static final double LEAST_LENGTH = 1e-6;

  private LanczosCurvature() {}

  /**
   * Returns a matrix to add to the mass matrix.
   *
   * @param gradientAt the gradient of the log density, given a displacement from the current point
   * @param leastShare the part of the mass matrix that is kept in every direction, since the
   *     curvature at one point can even be negative
   */
  public static DMatrixRMaj correction(
      DMatrixRMaj massMatrix, UnaryOperator<double[]> gradientAt, double leastShare) {
    int size = massMatrix.numRows;
    DMatrixRMaj factor = Dense.cholesky(massMatrix);
    DMatrixRMaj whitener = Dense.invertLower(factor);
    DMatrixRMaj fromStandard = Dense.transpose(whitener);
    double[] base = gradientAt.apply(new double[size]);
    int most = Math.min(size, MOST_PRODUCTS);
    DMatrixRMaj projected = CommonOps_DDRM.identity(most);
    double[][] basis = new double[most][size];
    double[] next = new Rng(0, 0).normals(size);
    for (int j = 0; j < most; j++) {
      Workers.stopIfCancelled();
      double length = Math.sqrt(Vectors.dot(next, next, size));
      if (length < LEAST_LENGTH) {
        break;
      }
      Vectors.scale(1 / length, next, basis[j], size);
      Vectors.scale(STEP, basis[j], next, size);
      double[] gradientDecrease = base.clone();
      Vectors.addScaled(
          -1, gradientAt.apply(Dense.times(fromStandard, next)), gradientDecrease, size);
      Vectors.scale(1 / STEP, Dense.times(whitener, gradientDecrease), next, size);
      for (int i = 0; i <= j; i++) {
        double projection = Vectors.dot(next, basis[i], size);
        projected.set(i, j, projection);
        projected.set(j, i, projection);
        Vectors.addScaled(-projection, basis[i], next, size);
      }
      // Rounding error in one pass compounds from step to step, until the basis is not orthogonal.
      for (int i = 0; i <= j; i++) {
        Vectors.addScaled(-Vectors.dot(next, basis[i], size), basis[i], next, size);
      }
    }
    return Dense.sandwich(
        Dense.times(factor, Dense.transpose(new DMatrixRMaj(basis))),
        excess(projected, leastShare));
  }

  /** Returns a symmetric matrix less the identity, once its eigenvalues are raised to a floor. */
  private static DMatrixRMaj excess(DMatrixRMaj matrix, double floor) {
    // A gradient that could not be computed shows nothing.
    return MatrixFeatures_DDRM.hasUncountable(matrix)
        ? new DMatrixRMaj(matrix.numRows, matrix.numRows)
        : Dense.mapEigenvalues(matrix, value -> Math.max(floor, value) - 1);
  }
}
