package spatlatent.model.factor.likelihood;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static spatlatent.model.factor.Simulated.AREAS;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.field.Precision;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.PartialNormal;
import spatlatent.math.Rng;
import spatlatent.model.factor.Simulated;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState.Factor;

class CollapsedLikelihoodTest {
  private static final int VALUES = Simulated.INDICATORS * AREAS;

  /** The joint normal density of the observed values, given any later factors. */
  private static double dense(
      FactorPrior prior,
      Simulated simulated,
      double[] loadings,
      double[] variances,
      Precision precision) {
    DMatrixRMaj field = Simulated.covariance(precision);
    DMatrixRMaj covariance = new DMatrixRMaj(VALUES, VALUES);
    double[] gaps = new double[VALUES];
    for (int a = 0; a < VALUES; a++) {
      int j = a / AREAS;
      int i = a % AREAS;
      double[] pull =
          Dense.times(
              new Covariance(prior.coefficients().get(j).precision()).precision(),
              new double[] {1, Simulated.X[i]});
      gaps[a] = simulated.outcomes[a] - (j - 0.5 * Simulated.X[i]);
      for (Factor other : simulated.state.factors().subList(1, prior.factors())) {
        gaps[a] -= other.loadings()[j] * other.index()[i];
      }
      for (int b = 0; b < VALUES; b++) {
        int k = b % AREAS;
        double index =
            field.get(i, k) / Math.sqrt(Simulated.SIZES[i] * Simulated.SIZES[k])
                + Simulated.Z[i] * Simulated.Z[k] / 2;
        covariance.set(
            a,
            b,
            loadings[j] * loadings[b / AREAS] * index
                + (j == b / AREAS ? pull[0] + pull[1] * Simulated.X[k] : 0));
      }
      covariance.add(a, a, variances[j] / Simulated.SIZES[i]);
    }
    int[] observed = IntStream.range(0, VALUES).filter(a -> !Double.isNaN(gaps[a])).toArray();
    Arrays.setAll(gaps, a -> Double.isNaN(gaps[a]) ? 0 : gaps[a]);
    return new PartialNormal(new Covariance(covariance), observed).logDensity(gaps);
  }

  @ParameterizedTest
  @MethodSource("spatlatent.model.factor.Simulated#allKinds")
  void differsFromDenseAlgebraOnlyByAConstant(FactorSpec spec) {
    var rng = new Rng(1, 0);
    FactorPrior prior = Simulated.prior(spec);
    var simulated = new Simulated(prior, rng);
    var likelihood = new CollapsedLikelihood(prior, simulated.data, simulated.state);
    likelihood.select(simulated.state.factors().get(0));
    double[] gaps = new double[10];
    for (int i = 0; i < gaps.length; i++) {
      double[] loadings = rng.normals(3);
      double[] variances = Arrays.stream(rng.normals(3)).map(Math::exp).toArray();
      Precision precision = prior.newPrecision().at(i - 3.1);
      gaps[i] =
          likelihood.evaluate(loadings, variances, precision)
              - dense(prior, simulated, loadings, variances, precision);
      assertEquals(gaps[0], gaps[i], 1e-6);
    }
  }
}
