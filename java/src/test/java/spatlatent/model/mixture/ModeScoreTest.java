package spatlatent.model.mixture;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import spatlatent.latent.MultivariateField;
import spatlatent.math.Covariance;
import spatlatent.math.Rng;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.steps.MixtureSteps;

class ModeScoreTest {
  /**
   * Where the data cannot see a field, its integral is 1 and only its covariance's prior counts.
   */
  @Test
  void aTinyFieldsScaleCountsOnlyThroughItsPrior() {
    var simulated = new Simulated(Specs.ONE_COMPONENT, new Rng(1, 0));
    simulated.arrays.put("means.fieldScale", 1e-9, 0, 0, 1e-9);
    MixturePrior prior = MixturePrior.from(simulated.spec, simulated.arrays);
    var steps =
        MixtureSteps.of(
            prior, new MixtureData(simulated.arrays), Thresholds.USUAL, prior.components());
    steps.state().read(DoubleBuffer.wrap(simulated.truth.toArray()));
    MultivariateField field = steps.state().fields().get(0);
    Arrays.stream(field.values()).forEach(column -> Arrays.fill(column, 0));
    double[] scores = new double[2];
    for (int i = 0; i < 2; i++) {
      field.setCovariance(Covariance.diagonal(Math.pow(100, i) * 1e-9, 1e-9));
      scores[i] =
          steps.joint().logMass()
              - field.prior().covariance().logScaleFreeDensity(field.covariance());
    }
    assertEquals(scores[0], scores[1], 1e-3);
  }
}
