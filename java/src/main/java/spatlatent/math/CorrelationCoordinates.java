package spatlatent.math;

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
  /** Over the root of the count, about twice a coordinate's posterior standard deviation. */
  private static final double STEP = 2.5;

  public CorrelationCoordinates(InverseWishartMixture prior) {
    super(prior);
  }

  @Override
  public void set(Covariance covariance) {
    DMatrixRMaj factor = covariance.factor();
    for (int j = 0; j < dimension; j++) {
      double rest = factor.get(j, j);
      for (int l = freeInRow(j) - 1; l >= 0; l--) {
        values[indexOf(j, l)] = FastMath.asinh(factor.get(j, l) / rest);
        rest = Math.hypot(rest, factor.get(j, l));
      }
      if (places[j] != FIXED) {
        values[places[j]] = 2 * Math.log(rest);
      }
    }
  }

  @Override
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
      if (places[j] != FIXED) {
        out[places[j]] += alongRest / 2;
      }
    }
  }

  @Override
  public void addGradient(DMatrixRMaj matrixGradient, double[] out) {
    DMatrixRMaj inFactor = Dense.times(matrixGradient, factor());
    CommonOps_DDRM.scale(2, inFactor);
    addFactorGradient(inFactor, out);
  }

  @Override
  public double logPrior(Covariance current, double[] gradient) {
    addGradient(prior.atMeanScale(current).gradient(current), gradient);
    double logDensity = prior.logDensity(current);
    double power = prior.diagonal() ? 1 : (dimension + 1) / 2.0;
    for (int j = 0; j < dimension; j++) {
      if (places[j] != FIXED) {
        logDensity += power * values[places[j]];
        gradient[places[j]] += power;
      }
      for (int l = 0; l < freeInRow(j); l++) {
        logDensity -= (dimension - l) * Math.log(Math.cosh(values[indexOf(j, l)]));
        gradient[indexOf(j, l)] -= (dimension - l) * Math.tanh(values[indexOf(j, l)]);
      }
    }
    return logDensity;
  }

  @Override
  public DMatrixRMaj priorCurvature() {
    double[] curvature = new double[values.length];
    Arrays.fill(curvature, prior.atPriorScale().varianceDf() / 2);
    Arrays.fill(curvature, 0, freeVariances(), 1 / prior.varianceOfLog());
    return CommonOps_DDRM.diag(curvature);
  }

  /**
   * Takes a Metropolis step in each coordinate, given a count of normal vectors of mean zero and
   * the sum of their outer products. Unlike a conjugate step, it keeps any unit variances.
   */
  public Covariance update(Covariance current, double count, DMatrixRMaj scatter, Rng rng) {
    set(current);
    Covariance result = current;
    double height = logPosterior(current, count, scatter);
    for (int i = 0; i < values.length; i++) {
      double start = values[i];
      values[i] += STEP * rng.normal() / Math.sqrt(count + 1);
      Covariance proposal = covariance();
      double proposed = logPosterior(proposal, count, scatter);
      if (Math.log(rng.uniform()) < proposed - height) {
        result = proposal;
        height = proposed;
      } else {
        values[i] = start;
      }
    }
    return result;
  }

  private double logPosterior(Covariance x, double count, DMatrixRMaj scatter) {
    return logPrior(x, new double[values.length]) + x.logLikelihood(count, scatter);
  }

  /** Each partial correlation takes its share of what is left of its row's length. */
  private DMatrixRMaj factor() {
    var factor = new DMatrixRMaj(dimension, dimension);
    for (int j = 0; j < dimension; j++) {
      double rest = places[j] == FIXED ? 1 : Math.exp(values[places[j]] / 2);
      for (int l = 0; l < freeInRow(j); l++) {
        factor.set(j, l, rest * Math.tanh(values[indexOf(j, l)]));
        rest /= Math.cosh(values[indexOf(j, l)]);
      }
      factor.set(j, j, rest);
    }
    return factor;
  }
}
