package spatlatent.math;

import org.ejml.data.DMatrixRMaj;

/** A prior on a covariance matrix. */
public interface CovariancePrior {
  int dimension();

  /** Tells whether the matrix is diagonal. */
  boolean diagonal();

  /** Returns the log density of the matrix's free elements, up to a constant. */
  double logDensity(Covariance x);

  Covariance draw(Rng rng);

  /**
   * Takes a Markov step on the posterior, given a count of normal vectors of mean zero and the sum
   * of their outer products.
   */
  Covariance update(Covariance current, double count, DMatrixRMaj scatter, Rng rng);

  /**
   * The same, but to the far side of the posterior where this prior allows it. The distance from
   * the centre then hardly changes, so some steps must be ordinary ones.
   */
  default Covariance overrelax(Covariance current, double count, DMatrixRMaj scatter, Rng rng) {
    return update(current, count, scatter, rng);
  }
}
