package spatlatent.math;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Gamma;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The inverse Wishart distribution, with density proportional to |X|^-(df + d + 1)/2 exp(-tr(scale
 * X^-1) / 2).
 *
 * @param diagonal whether X is diagonal, its variances independent and each with the marginal
 *     distribution that it has in the full matrix
 */
public record InverseWishart(double df, DMatrixRMaj scale, boolean diagonal)
    implements InverseWishartMixture {
  @Override
  public InverseWishart atPriorScale() {
    return this;
  }

  @Override
  public InverseWishart atMeanScale(Covariance x) {
    return this;
  }

  @Override
  public InverseWishart atDrawnScale(Covariance x, Rng rng) {
    return this;
  }

  @Override
  public int dimension() {
    return scale.numRows;
  }

  /** Returns the degrees of freedom of the matrix or, if it is diagonal, of each variance. */
  public double ownDf() {
    return diagonal ? varianceDf() : df;
  }

  /** Returns the degrees of freedom of each variance's marginal distribution. */
  double varianceDf() {
    return df - dimension() + 1;
  }

  @Override
  public double varianceOfLog() {
    return Gamma.trigamma(varianceDf() / 2);
  }

  /** Returns the posterior after normal vectors of mean zero with the given outer products. */
  public InverseWishart given(double count, DMatrixRMaj scatter) {
    return new InverseWishart(df + count, Dense.plus(scale, 1, scatter), diagonal);
  }

  /**
   * Returns the log marginal density of normal vectors of mean zero with this prior on their
   * covariance, up to terms that do not involve their outer products.
   */
  public double logEvidence(double count, DMatrixRMaj scatter) {
    DMatrixRMaj total = Dense.plus(scale, 1, scatter);
    DMatrixRMaj factor = diagonal ? total : Dense.cholesky(total);
    double logDeterminant = 0;
    for (int j = 0; j < dimension(); j++) {
      logDeterminant += (diagonal ? 1 : 2) * Math.log(factor.get(j, j));
    }
    return -0.5 * (ownDf() + count) * logDeterminant;
  }

  /**
   * Draws a matrix by Bartlett's decomposition, as in Smith and Hocking (1972), "Algorithm AS 53:
   * Wishart variate generator", Applied Statistics 21.
   */
  @Override
  public Covariance draw(Rng rng) {
    int dimension = dimension();
    DMatrixRMaj bartlett = new DMatrixRMaj(dimension, dimension);
    if (diagonal) {
      for (int j = 0; j < dimension; j++) {
        bartlett.set(j, j, scale.get(j, j) / rng.chiSquared(ownDf()));
      }
      return new Covariance(bartlett);
    }
    for (int j = 0; j < dimension; j++) {
      bartlett.set(j, j, Math.sqrt(rng.chiSquared(df - j)));
      for (int l = 0; l < j; l++) {
        bartlett.set(j, l, rng.normal());
      }
    }
    DMatrixRMaj root =
        CommonOps_DDRM.multTransB(Dense.cholesky(scale), Dense.invertLower(bartlett), null);
    return new Covariance(CommonOps_DDRM.multTransB(root, root, null));
  }

  /**
   * Takes a Metropolis step from a full matrix X to M X^-1 M. That map is its own inverse, and
   * keeps the measure of {@link #logScaleFreeDensity}, under which M is the mode.
   */
  Covariance reflect(Covariance current, Rng rng) {
    DMatrixRMaj image = Dense.sandwich(scale, current.precision());
    CommonOps_DDRM.divide(image, df * df);
    try {
      var proposal = new Covariance(image);
      double logRatio = logScaleFreeDensity(proposal) - logScaleFreeDensity(current);
      return logRatio > Math.log(rng.uniform()) ? proposal : current;
    } catch (NumericalException singular) {
      return current;
    }
  }

  /** Returns the log density up to a constant. */
  @Override
  public double logDensity(Covariance x) {
    return x.logLikelihood(determinantPower(), scale);
  }

  @Override
  public DoubleUnaryOperator alongLogScale(Covariance x, int j) {
    double curvature = scale.get(j, j) * x.precision().get(j, j);
    double slope = diagonal ? curvature : Dense.times(scale, x.precision()).get(j, j);
    return s -> {
      double shrinkage = -Math.expm1(-s);
      return shrinkage * (slope - 0.5 * shrinkage * curvature) - ownDf() * s;
    };
  }

  /** Returns the derivative of the log density in each element of the matrix. */
  public DMatrixRMaj gradient(Covariance x) {
    DMatrixRMaj gradient =
        Dense.plus(Dense.sandwich(x.precision(), scale), -determinantPower(), x.precision());
    CommonOps_DDRM.scale(0.5, gradient);
    return gradient;
  }

  private double determinantPower() {
    return diagonal ? ownDf() + 2 : df + dimension() + 1;
  }
}
