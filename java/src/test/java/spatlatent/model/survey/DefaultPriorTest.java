package spatlatent.model.survey;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static spatlatent.model.survey.SurveyStepsTest.afterNodes;
import static spatlatent.model.survey.SurveyStepsTest.firstItem;

import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.latent.Derivatives;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.likelihood.CoefficientScale;
import spatlatent.model.survey.likelihood.ItemCoordinates;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.steps.NodeSteps;
import spatlatent.testing.Invariance;
import spatlatent.testing.LongTest;

/**
 * The steps under the default's kind of prior: items that may be sharp, and an error variance whose
 * scale has a prior.
 */
class DefaultPriorTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void gradientEqualsFiniteDifferences(int factors) {
    var truth = Simulated.withMixedPriors(Simulated.spec(factors, true, false), new Rng(2, 0));
    SurveyModel model = truth.model(1);
    SurveyState state = truth.state(model);
    var pass = new SurveyPass(model.data(), state, new TraitAccuracy(1e-12, 100_000));

    Derivatives.assertGradient(
        new SurveyLikelihood(model.data(), state, pass, AtTruth.rotationOf(state)));
  }

  @Test
  void densityIsThatOfAnEvenMixtureForEachItem() {
    SurveySpec spec = Simulated.spec(1, true, false);
    var truth = Simulated.withMixedPriors(spec, new Rng(2, 0));
    SurveyState state = truth.state(truth.model(1));
    var coordinates =
        new ItemCoordinates(state, new RotationConstraint(state, false), CoefficientScale.PLAIN);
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
        chain -> firstItem(chain, 0).andThen(firstItem(chain, 1)),
        0,
        1);
  }

  /** Takes the range of latent coordinates that the steps update. */
  private static void check(
      SurveySpec spec, Function<AtTruth, Consumer<Rng>> maker, int from, int to) {
    Invariance.checkWithFaults(
        fault ->
            rng -> {
              var chain = new AtTruth(Simulated.withMixedPriors(spec, rng), fault, rng);
              return new Invariance.Trial(chain.lazily(maker), () -> statistics(chain, from, to));
            });
  }

  /** The ratio of two components' sizes shows whether they keep to one law. */
  private static double[] statistics(AtTruth chain, int from, int to) {
    SurveyState state = chain.current();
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
    var pass = new SurveyPass(chain.correctData(), state, AtTruth.ACCURACY);
    return values.add(pass.totalLogLikelihood()).build().toArray();
  }
}
