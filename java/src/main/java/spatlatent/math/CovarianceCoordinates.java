package spatlatent.math;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Unconstrained coordinates of a covariance U D U', for Hamiltonian steps: the logs of the diagonal
 * D, then the elements below the diagonal of the unit lower triangular U. Unlike the elements of a
 * Cholesky factor, they stay nearly independent when the variables are highly correlated. No
 * variance may be fixed.
 */
public final class CovarianceCoordinates extends TriangleCoordinates {
  public CovarianceCoordinates(InverseWishartMixture prior) {
    super(prior);
  }

  @Override
  public void set(Covariance covariance) {
    DMatrixRMaj factor = covariance.factor();
    for (int j = 0; j < dimension; j++) {
      values[j] = 2 * Math.log(factor.get(j, j));
      for (int l = 0; l < freeInRow(j); l++) {
        values[indexOf(j, l)] = factor.get(j, l) / factor.get(l, l);
      }
    }
  }

  @Override
  public Covariance covariance() {
    DMatrixRMaj variances = new DMatrixRMaj(dimension, dimension);
    for (int j = 0; j < dimension; j++) {
      variances.set(j, j, Math.exp(values[j]));
    }
    return new Covariance(Dense.sandwich(unitLowerFactor(), variances));
  }

  @Override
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

  @Override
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

  @Override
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

  @Override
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
