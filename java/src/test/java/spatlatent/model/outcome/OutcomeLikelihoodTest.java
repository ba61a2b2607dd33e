package spatlatent.model.outcome;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.latent.Derivatives;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.testing.Fault;
import spatlatent.testing.Recorded;

class OutcomeLikelihoodTest {
  /** A count's errors are integrated by a rule that moves with them, and so to fewer digits. */
  static List<OutcomeScenarios.Case> cases() {
    return OutcomeScenarios.CASES.stream().filter(own -> own.way() != Recorded.POISSON).toList();
  }

  private static OutcomeLikelihood likelihoodAtTruth(OutcomeScenarios.Case own) {
    var rng = new Rng(1, 0);
    OutcomeState truth = own.drawTruth(rng);
    var data = new OutcomeData(own.spec(), own.simulate(truth, Fault.NONE, rng));
    return new OutcomeLikelihood(
        data, truth, IntStream.range(0, data.terms()).toArray(), true, true);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theGradientMatchesFiniteDifferences(OutcomeScenarios.Case own) {
    Derivatives.assertGradient(likelihoodAtTruth(own));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theRowsScoresAddUpToTheGradientOfTheCoefficients(OutcomeScenarios.Case own) {
    OutcomeLikelihood likelihood = likelihoodAtTruth(own);
    double[] gradient = likelihood.globals().get(0).gradient();
    likelihood.logDensity(false);
    double[] whole = gradient.clone();
    likelihood.clearGradients();
    likelihood.addPriorGradient();
    int first = likelihood.fields().size();
    // Each row is listed twice, with weights that add to 1.
    likelihood.forEachScore(
        (score, row) ->
            Vectors.addScaled(
                0.5, Arrays.copyOfRange(score, first, score.length), gradient, gradient.length));
    assertArrayEquals(whole, gradient, 1e-8);
  }
}
