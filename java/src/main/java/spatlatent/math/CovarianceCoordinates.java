package spatlatent.math;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Unconstrained coordinates of a covariance U D U', for Hamiltonian steps: the logs of the diagonal
 * D, then the elements below the diagonal of the unit lower triangular U. Unlike the elements of a
 * Cholesky factor, they stay nearly independent when the variables are highly correlated.
 */
public final class CovarianceCoordinates extends TriangleCoordinates {
  public CovarianceCoordinates(InverseWishartMixture prior) {
    super(prior);
  }

  /** Moves the coordinates to a covariance. */
  public void set(Covariance covariance) {
    DMatrixRMaj factor = covariance.factor();
    for (int j = 0; j < dimension; j++) {
      values[j] = 2 * Math.log(factor.get(j, j));
      for (int l = 0; l < freeInRow(j); l++) {
        values[indexOf(j, l)] = factor.get(j, l) / factor.get(l, l);
      }
    }
  }

  /** Returns the covariance at the coordinates. */
  public Covariance covariance() {
    DMatrixRMaj variances = new DMatrixRMaj(dimension, dimension);
    for (int j = 0; j < dimension; j++) {
      variances.set(j, j, Math.exp(values[j]));
    }
    return new Covariance(Dense.sandwich(unitLowerFactor(), variances));
  }

  /** Adds to out the gradient of a function, given its gradient in the matrix's elements. */
  public void addGradient(DMatrixRMaj matrixGradient, double[] out) {
    DMatrixRMaj lower = unitLowerFactor();
    DMatrixRMaj product = Dense.times(matrixGradient, lower);
    for (int l = 0; l < dimension; l++) {
      double variance = Math.exp(values[l]);
      for (int j = l; j < dimension; j++) {
        out[l] += lower.get(j, l) * product.get(j, l) * variance;
        if (l < freeInRow(j)) {
          out[indexOf(j, l)] += 2 * product.get(j, l) * variance;
        }
      }
    }
  }

  /** Returns the change in a coordinate that is comparable to one in a log variance. */
  public double unit(int coordinate) {
    for (int j = 0; j < dimension; j++) {
      for (int l = 0; l < freeInRow(j); l++) {
        if (indexOf(j, l) == coordinate) {
          return Math.exp((values[j] - values[l]) / 2);
        }
      }
    }
    return 1;
  }

  /** Returns the log prior of the coordinates, Jacobian included, and adds its gradient. */
  public double logPrior(Covariance current, double[] gradient) {
    double logDensity = prior.logDensity(current);
    addGradient(prior.atMeanScale(current).gradient(current), gradient);
    for (int j = 0; j < dimension; j++) {
      int power = prior.diagonal() ? 1 : dimension - j;
      logDensity += power * values[j];
      gradient[j] += power;
    }
    return logDensity;
  }

  /**
   * Returns the prior's rough curvature, which keeps a mass matrix positive definite without data.
   */
  public DMatrixRMaj priorCurvature() {
    InverseWishart inverseWishart = prior.atMeanScale(covariance());
    double[] curvature = new double[values.length];
    for (int j = 0; j < dimension; j++) {
      curvature[j] = inverseWishart.ownDf() / 2;
      for (int l = 0; l < freeInRow(j); l++) {
        curvature[indexOf(j, l)] = inverseWishart.scale().get(l, l) * Math.exp(-values[j]);
      }
    }
    return CommonOps_DDRM.diag(curvature);
  }

  private DMatrixRMaj unitLowerFactor() {
    DMatrixRMaj lower = CommonOps_DDRM.identity(dimension);
    for (int j = 0; j < dimension; j++) {
      for (int l = 0; l < freeInRow(j); l++) {
        lower.set(j, l, values[indexOf(j, l)]);
      }
    }
    return lower;
  }
}
