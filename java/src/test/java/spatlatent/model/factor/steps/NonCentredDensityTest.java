package spatlatent.model.factor.steps;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.Simulated;
import spatlatent.model.factor.Simulated.Gaps;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.testing.Fault;

class NonCentredDensityTest {
  private final Rng rng = new Rng(1, 0);

  private NonCentredDensity density(FactorPrior prior, Simulated s) {
    return new NonCentredDensity(prior, s.data, s.state, s.precisions(), rng);
  }

  @ParameterizedTest
  @MethodSource("spatlatent.model.factor.Simulated#allKinds")
  void gradientMatchesCentralDifferences(FactorSpec spec) {
    FactorPrior prior = Simulated.prior(spec);
    NonCentredDensity density = density(prior, new Simulated(prior, rng));
    double[] point = rng.normals(prior.indicators() * (prior.factors() + 1));
    double[] gradient = new double[point.length];
    density.evaluate(point, gradient, true);
    for (int i = 0; i < point.length; i++) {
      double[] moved = point.clone();
      moved[i] += 1e-5;
      double above = density.evaluate(moved, new double[point.length], true);
      moved[i] -= 2e-5;
      double below = density.evaluate(moved, new double[point.length], true);
      assertEquals((above - below) / 2e-5, gradient[i], 1e-5);
    }
  }

  @Test
  void movingToItsOwnPointChangesNothing() {
    FactorPrior prior = Simulated.prior(Simulated.TWO_FACTORS);
    var simulated = new Simulated(prior, rng);
    double[] before = simulated.state.toArray();
    density(prior, simulated).moveTo(NonCentredDensity.coordinates(simulated.state));
    assertArrayEquals(before, simulated.state.toArray(), 1e-10);
  }

  @Test
  void isTheJointDensityTimesTheJacobian() {
    FactorPrior prior = Simulated.prior(Simulated.TWO_FACTORS);
    double[] gaps = new double[5];
    for (int i = 0; i < gaps.length; i++) {
      var simulated = new Simulated(prior, Gaps.NONE, Fault.NONE, new Rng(2, 0));
      NonCentredDensity density = density(prior, simulated);
      double[] point = rng.normals(9);
      double value = density.evaluate(point, new double[9], true);
      density.moveTo(point);
      gaps[i] = value - joint(prior, simulated, point);
      assertEquals(gaps[0], gaps[i], 1e-8);
    }
  }

  private static double joint(FactorPrior prior, Simulated simulated, double[] point) {
    FactorState state = simulated.state;
    List<IndexPrecision> precisions = simulated.precisions();
    int areas = Simulated.AREAS;
    var scores = new FactorScores(point, FactorScores.innovationPrecisions(precisions));
    double sum = prior.logDensity(new double[3], state.variances());
    for (int j = 0; j < 3; j++) {
      double[] errors = state.errors(j);
      sum -= 0.5 * areas * Math.log(state.variances()[j]);
      sum -= 0.5 * Vectors.dot(errors, errors, areas) / state.variances()[j];
      sum += prior.coefficients().get(j).logDensity(state.coefficients(j), new double[2]);
    }
    for (int f = 0; f < 2; f++) {
      Factor factor = state.factors().get(f);
      double[] values = state.fieldValues(factor);
      sum -= 0.5 * Vectors.dot(values, precisions.get(f).times(values), areas);
      sum -= (areas - prior.terms()) * Math.log(scores.precisionRoot.get(f, f));
      for (int j = 0; j < 3; j++) {
        sum -= 0.5 * Math.pow(factor.loadings()[j], 2) / prior.loadingVariances()[j];
      }
    }
    return sum;
  }
}
