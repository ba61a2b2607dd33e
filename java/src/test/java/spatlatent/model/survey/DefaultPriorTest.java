package spatlatent.model.survey;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static spatlatent.model.survey.Steps.rotation;

import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.latent.Derivatives;
import spatlatent.math.NormalQuadrature;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.likelihood.ItemCoordinates;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.steps.AugmentedSampler;
import spatlatent.model.survey.steps.NodeSteps;
import spatlatent.model.survey.steps.RareResponseStep;
import spatlatent.testing.Invariance;
import spatlatent.testing.LongTest;

/**
 * The steps under the default's kind of prior: items that may be sharp, and an error variance whose
 * scale has a prior. The broken twin of each step has wrong priors.
 */
class DefaultPriorTest {
  private static final NormalQuadrature.Accuracy ACCURACY =
      new NormalQuadrature.Accuracy(0.002, 1500);

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void gradientEqualsFiniteDifferences(int factors) {
    var truth = Simulated.withMixedPriors(Simulated.spec(factors, true, false), new Rng(2, 0));
    SurveyModel model = truth.model(1);
    SurveyState state = truth.state(model);
    var pass = new SurveyPass(model.data(), state, new NormalQuadrature.Accuracy(1e-12, 100_000));
    Derivatives.assertGradient(new SurveyLikelihood(model.data(), state, pass, rotation(state)));
  }

  @Test
  void densityIsThatOfAnEvenMixtureForEachItem() {
    SurveySpec spec = Simulated.spec(1, true, false);
    var truth = Simulated.withMixedPriors(spec, new Rng(2, 0));
    SurveyState state = truth.state(truth.model(1));
    var coordinates = new ItemCoordinates(state, new RotationConstraint(state, false));
    double[] gaps = new double[2];
    for (int i = 0; i < gaps.length; i++) {
      state.items.coefficients[0][0][1] = 3 * i;
      state.items.coefficients[1][3][0] = 1 - 3 * i;
      coordinates.unconstrain();
      gaps[i] = coordinates.logPrior(new double[coordinates.values().length]);
      CoefficientPrior laws = state.prior.coefficients();
      for (Item item : state.prior.items()) {
        gaps[i] -=
            Math.log(density(state, item, laws.ordinary()) + density(state, item, laws.sharp()));
      }
    }
    assertEquals(gaps[0], gaps[1], 1e-10);
  }

  private static double density(SurveyState state, Item item, CoefficientPrior.Variances law) {
    double product = 1;
    for (double[][] component : state.items.coefficients) {
      for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
        for (int place = 0; place < component[dim].length; place++) {
          double excess = component[dim][place] - state.prior.coefficients().centre(dim, place);
          double variance = law.at(dim, place);
          product *= Math.exp(-0.5 * excess * excess / variance) / Math.sqrt(variance);
        }
      }
    }
    return product;
  }

  @LongTest
  @Test
  void coefficientsGivenNodesWithAComponentThatIsOftenEmpty() {
    check(Simulated.sparse(1), afterNodes(NodeSteps::updateCoefficients), 0, 4);
  }

  @LongTest
  @Test
  void numericItemGivenNodes() {
    check(Simulated.spec(1, true, false), afterNodes(NodeSteps::updateNumerics), 4, 5);
  }

  @Test
  void aBinaryItemWithTheLabelsSummedOut() {
    check(
        Simulated.spec(1, true, false),
        (data, state, rng) -> {
          var pass = new SurveyPass(data, state, ACCURACY);
          var step = new RareResponseStep(data, state, pass, rotation(state), 2);
          Item item = state.prior.items().get(0);
          return () -> {
            step.update(0, item, rng);
            step.update(1, item, rng);
          };
        },
        0,
        1);
  }

  @LongTest
  @Test
  void augmentedSweep() {
    check(
        Simulated.spec(1, true, true),
        (data, state, rng) -> {
          var sampler = new AugmentedSampler(data, state, 2);
          return () -> sampler.step(rng);
        },
        0,
        5);
  }

  private static Steps afterNodes(BiConsumer<NodeSteps, Rng> step) {
    return Steps.givenNodes(ACCURACY, true, step);
  }

  /** Takes the range of latent coordinates that the steps update. */
  private static void check(SurveySpec spec, Steps steps, int from, int to) {
    Invariance.check(
        rng -> trial(spec, 1, steps, from, to, rng),
        rng -> trial(spec, Steps.DISTORTION, steps, from, to, rng));
  }

  private static Invariance.Trial trial(
      SurveySpec spec, double distortion, Steps steps, int from, int to, Rng rng) {
    var truth = Simulated.withMixedPriors(spec, rng);
    SurveyModel model = truth.model(distortion);
    SurveyState state = truth.state(model);
    return new Invariance.Trial(
        steps.make(model.data(), state, rng), () -> statistics(state, from, to));
  }

  /** The ratio of two components' sizes shows whether they keep to one law. */
  private static double[] statistics(SurveyState state, int from, int to) {
    DoubleStream.Builder values = DoubleStream.builder();
    for (int dim = from; dim < to; dim++) {
      double[] first = state.items.coefficients[0][dim];
      double[] second = state.items.coefficients[1][dim];
      values.add(first[0]).add(first[1] * first[1]).add(second[0]).add(second[1] * second[1]);
      values.add(Vectors.dot(first, first, 2) / Vectors.dot(second, second, 2));
    }
    if (to == state.prior.dims()) {
      values.add(state.items.variances[to - 1]);
    }
    return values.build().toArray();
  }
}
