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

  /** Takes a step that keeps the posterior after normal vectors with the given outer products. */
  Covariance update(Covariance current, double count, DMatrixRMaj scatter, Rng rng);
}
