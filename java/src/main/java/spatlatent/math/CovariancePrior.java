package spatlatent.math;

import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/** A prior on a covariance matrix. */
public interface CovariancePrior {
  int dimension();

  /** Tells whether the matrix is diagonal. */
  boolean diagonal();

  /** Returns the log density of the matrix's free elements, up to a constant. */
  double logDensity(Covariance x);

  Covariance draw(Rng rng);

  default boolean hasUnitVariance(int j) {
    return false;
  }

  /** If so, {@link #update} ignores the constraint, and serves only to find a start. */
  default boolean hasAnyUnitVariance() {
    return IntStream.range(0, dimension()).anyMatch(this::hasUnitVariance);
  }

  /** Rescales the variables that must have a variance of 1. */
  default Covariance constrained(Covariance x) {
    Covariance result = x;
    for (int j = 0; j < dimension(); j++) {
      if (hasUnitVariance(j)) {
        result = result.rescaled(j, 1 / Math.sqrt(result.matrix().get(j, j)));
      }
    }
    return result;
  }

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
