package spatlatent.model.factor.likelihood;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import spatlatent.math.Dense;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;

/**
 * The coefficients that a collapsed likelihood integrates out along with one factor's index: each
 * indicator's, less its baseline, and then the index's own.
 */
final class LinearUnknowns {
  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final int terms;
  private final int ofIndicators;
  private final int count;
  private final double[] whitenedMean;
  private DMatrixRMaj lower = new DMatrixRMaj(0, 0);

  LinearUnknowns(FactorPrior prior, FactorData data, FactorState state) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    terms = prior.terms();
    ofIndicators = prior.indicators() * terms;
    count = ofIndicators + prior.indexTerms();
    whitenedMean = new double[count];
  }

  /**
   * Returns the log of the integral over the unknowns, up to a constant.
   *
   * @param gram the upper triangle of the products of their columns and then of the data
   */
  double integrate(DMatrixRMaj gram) {
    DMatrixRMaj precision = new DMatrixRMaj(count, count);
    for (int a = 0; a < count; a++) {
      whitenedMean[a] = gram.get(a, count);
      for (int b = a; b < count; b++) {
        precision.set(a, b, gram.get(a, b));
      }
    }
    for (int j = 0; j < prior.indicators(); j++) {
      addPrior(prior.coefficients().get(j), data.baseline(j), j * terms, precision);
    }
    addPrior(prior.indexCoefficients(), new double[prior.indexTerms()], ofIndicators, precision);
    lower = Dense.cholesky(precision);
    TriangularSolver_DDRM.solveL(lower.data, whitenedMean, count);
    double sum = 0.5 * (Vectors.dot(whitenedMean, whitenedMean, count) - gram.get(count, count));
    for (int a = 0; a < count; a++) {
      sum -= Math.log(lower.get(a, a));
    }
    return sum;
  }

  /** Draws what was last integrated, puts it in the state, and returns it. */
  double[] draw(Factor factor, Rng rng) {
    double[] drawn = rng.normals(count);
    Vectors.addScaled(1, whitenedMean, drawn, count);
    TriangularSolver_DDRM.solveTranL(lower.data, drawn, count);
    for (int a = 0; a < ofIndicators; a++) {
      state.coefficients(a / terms)[a % terms] = data.baseline(a / terms)[a % terms] + drawn[a];
    }
    System.arraycopy(drawn, ofIndicators, factor.coefficients(), 0, count - ofIndicators);
    return drawn;
  }

  private void addPrior(
      NormalPrior coefficientPrior, double[] origin, int offset, DMatrixRMaj precision) {
    double[] gradient = new double[origin.length];
    coefficientPrior.logDensity(origin, gradient);
    for (int a = 0; a < origin.length; a++) {
      whitenedMean[offset + a] += gradient[a];
      for (int b = a; b < origin.length; b++) {
        precision.add(offset + a, offset + b, coefficientPrior.precision().get(a, b));
      }
    }
  }
}
