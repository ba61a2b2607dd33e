package spatlatent.math;

import java.util.stream.IntStream;

import java.util.Arrays;
import org.apache.commons.math3.util.FastMath;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Unconstrained coordinates of a covariance that the data say little about: the logs of the
 * variances, then the inverse tanh of the partial correlations, row by row. They stay nearly
 * independent as a variance nears zero, where {@link CovarianceCoordinates} form a funnel.
 */
public final class CorrelationCoordinates extends TriangleCoordinates {
  public CorrelationCoordinates(InverseWishartMixture prior) {
    super(prior);
  }

  /** Returns the positions of the coordinates that have any effect. */
  public int[] free() {
    return IntStream.range(0, values.length).toArray();
  }

  /** Moves the coordinates to a covariance. */
  public void set(Covariance covariance) {
    DMatrixRMaj factor = covariance.factor();
    for (int j = 0; j < dimension; j++) {
      double rest = factor.get(j, j);
      for (int l = freeInRow(j) - 1; l >= 0; l--) {
        values[indexOf(j, l)] = FastMath.asinh(factor.get(j, l) / rest);
        rest = Math.hypot(rest, factor.get(j, l));
      }
      values[j] = 2 * Math.log(rest);
    }
  }

  /** Returns the covariance at the coordinates. */
  public Covariance covariance() {
    DMatrixRMaj factor = factor();
    return new Covariance(CommonOps_DDRM.multTransB(factor, factor, null));
  }

  /** Adds to out the gradient of a function, given its gradient in the lower Cholesky factor. */
  public void addFactorGradient(DMatrixRMaj factorGradient, double[] out) {
    DMatrixRMaj factor = factor();
    for (int j = 0; j < dimension; j++) {
      double rest = factor.get(j, j);
      double alongRest = factorGradient.get(j, j) * rest;
      for (int l = freeInRow(j) - 1; l >= 0; l--) {
        double value = values[indexOf(j, l)];
        out[indexOf(j, l)] +=
            factorGradient.get(j, l) * rest / Math.cosh(value) - Math.tanh(value) * alongRest;
        alongRest += factorGradient.get(j, l) * factor.get(j, l);
        rest *= Math.cosh(value);
      }
      out[j] += alongRest / 2;
    }
  }

  /** Returns the log prior of the coordinates, Jacobian included, and adds its gradient. */
  public double logPrior(Covariance current, double[] gradient) {
    DMatrixRMaj inFactor = Dense.times(prior.atMeanScale(current).gradient(current), factor());
    CommonOps_DDRM.scale(2, inFactor);
    addFactorGradient(inFactor, gradient);
    double logDensity = prior.logDensity(current);
    double power = prior.diagonal() ? 1 : (dimension + 1) / 2.0;
    for (int j = 0; j < dimension; j++) {
      logDensity += power * values[j];
      gradient[j] += power;
      for (int l = 0; l < freeInRow(j); l++) {
        logDensity -= (dimension - l) * Math.log(Math.cosh(values[indexOf(j, l)]));
        gradient[indexOf(j, l)] -= (dimension - l) * Math.tanh(values[indexOf(j, l)]);
      }
    }
    return logDensity;
  }

  /** Returns about the prior's precision, which keeps a mass matrix positive definite. */
  public DMatrixRMaj priorCurvature() {
    double[] curvature = new double[values.length];
    Arrays.fill(curvature, prior.atPriorScale().varianceDf() / 2);
    Arrays.fill(curvature, 0, dimension, 1 / prior.varianceOfLog());
    return CommonOps_DDRM.diag(curvature);
  }

  /** Each partial correlation takes its share of what is left of its row's length. */
  private DMatrixRMaj factor() {
    var factor = new DMatrixRMaj(dimension, dimension);
    for (int j = 0; j < dimension; j++) {
      double rest = Math.exp(values[j] / 2);
      for (int l = 0; l < freeInRow(j); l++) {
        factor.set(j, l, rest * Math.tanh(values[indexOf(j, l)]));
        rest /= Math.cosh(values[indexOf(j, l)]);
      }
      factor.set(j, j, rest);
    }
    return factor;
  }
}
