package spatlatent.model.survey;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static spatlatent.model.survey.Steps.core;
import static spatlatent.model.survey.Steps.rotation;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.latent.JointStep;
import spatlatent.layout.Layout;
import spatlatent.layout.Role;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalQuadrature;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.TrajectoryReach;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.steps.AugmentedSampler;
import spatlatent.model.survey.steps.CommonShiftStep;
import spatlatent.model.survey.steps.IntegratedSampler;
import spatlatent.model.survey.steps.NodeSteps;
import spatlatent.model.survey.steps.RareLevelStep;
import spatlatent.model.survey.steps.RareResponseStep;
import spatlatent.model.survey.steps.UnitEffectStep;
import spatlatent.model.survey.steps.WeightCorrection;
import spatlatent.testing.Invariance;
import spatlatent.testing.LongTest;
import spatlatent.testing.SplitRows;

/** Each step keeps the joint law. Its broken twin has wrong priors. */
class SurveyStepsTest {
  private static final NormalQuadrature.Accuracy ACCURACY =
      new NormalQuadrature.Accuracy(0.01, 1500);

  private static Steps afterNodes(BiConsumer<NodeSteps, Rng> step) {
    return Steps.givenNodes(ACCURACY, false, step);
  }

  @LongTest
  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void coefficientsGivenNodes(int factors) {
    check(
        Simulated.spec(factors, true, false),
        afterNodes(NodeSteps::updateCoefficients),
        Part.CATEGORICAL_ITEMS);
  }

  @Test
  void thresholdsAndNumericItemsGivenNodes() {
    check(Simulated.spec(1, true, false), afterNodes(NodeSteps::updateThresholds), Part.THRESHOLDS);
    check(Simulated.spec(1, true, false), afterNodes(NodeSteps::updateNumerics), Part.NUMERIC_ITEM);
  }

  @LongTest
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void weightsGivenLabels(boolean dirichlet) {
    check(
        Simulated.spec(1, dirichlet, false),
        (data, state, rng) -> {
          var nodes =
              new NodeSteps(
                  data,
                  state,
                  new SurveyPass(data, state, ACCURACY),
                  rotation(state),
                  core(state),
                  false);
          nodes
              .weights()
              .tunedSteps()
              .forEach(step -> tuneElsewhere(step, state, Simulated.spec(1, dirichlet, false)));
          return () -> {
            nodes.drawLabelsAndNodes(rng);
            nodes.weights().update(rng);
          };
        },
        Part.WEIGHTS,
        Part.WEIGHT_HYPERPARAMETERS);
  }

  @LongTest
  @Test
  void hamiltonianStepWithOneFactor() {
    checkHamiltonianStep(1, false);
  }

  @LongTest
  @Test
  void hamiltonianStepWithTwoFactors() {
    checkHamiltonianStep(2, true);
  }

  private static void checkHamiltonianStep(int factors, boolean dirichlet) {
    SurveySpec spec = Simulated.spec(factors, dirichlet, false);
    check(
        spec,
        (data, state, rng) -> {
          var step =
              new JointStep(
                  new SurveyLikelihood(
                      data, state, new SurveyPass(data, state, ACCURACY), rotation(state)),
                  TrajectoryReach.fixed(2),
                  1);
          tuneElsewhere(step, state, spec);
          return () -> step.step(rng);
        },
        Part.CATEGORICAL_ITEMS,
        Part.THRESHOLDS,
        Part.NUMERIC_ITEM,
        Part.WEIGHTS);
  }

  @LongTest
  @Test
  void sparseIterationWithASpareComponent() {
    SurveySpec spec = Simulated.sparse(1);
    check(spec, integratedIteration(spec), Part.values());
  }

  @LongTest
  @Test
  void emptyComponentsKeepTheirGauge() {
    check(Simulated.sparse(2), afterNodes(NodeSteps::updateCoefficients), Part.CATEGORICAL_ITEMS);
  }

  @Test
  void aBinaryItemWithTheLabelsSummedOut() {
    check(
        Simulated.spec(1, true, false),
        (data, state, rng) -> {
          var pass = new SurveyPass(data, state, ACCURACY);
          var step = new RareResponseStep(data, state, pass, rotation(state), 2);
          return () -> step.update(0, state.prior.items().get(0), rng);
        },
        Part.FIRST_ITEM_OF_FIRST_COMPONENT);
  }

  @Test
  void rareLevelsWithTheirRowsSummedOut() {
    check(
        Simulated.spec(1, true, false),
        (data, state, rng) -> {
          var step =
              new RareLevelStep(
                  data, state, new SurveyPass(data, state, ACCURACY), rotation(state));
          return () -> step.update(rng);
        },
        Part.NOMINAL_ITEM);
  }

  @LongTest
  @Test
  void commonShiftWithTheLabelsSummedOut() {
    check(
        Simulated.spec(1, true, false),
        (data, state, rng) -> {
          var step =
              new CommonShiftStep(
                  data, state, new SurveyPass(data, state, ACCURACY), 2, item -> false);
          return () -> step.updateAll(rng);
        },
        Part.NOMINAL_ITEM);
  }

  /**
   * Twelve rows cannot show whether the traits are drawn given the item's own answer. Each row
   * counts 30 times here, and the step's mean loading is compared with a sum over a grid.
   */
  @Test
  void aBinaryItemWithTheLabelsSummedOutGivesItsExactConditional() {
    var truth = new Simulated(Simulated.spec(1, true, false), new Rng(2, 0));
    NamedArrays arrays = truth.arrays(1);
    arrays.put("weight", DoubleStream.generate(() -> 30).limit(Simulated.ROWS).toArray());
    // The binary item follows the numeric one, which follows the first component's trait.
    double[] answers = arrays.get("answers");
    for (int row = 0; row < Simulated.ROWS; row++) {
      answers[row] = row % 2;
      answers[3 * Simulated.ROWS + row] = 3 + 4 * (row % 2);
    }
    var model = new SurveyModel(truth.spec, arrays);
    SurveyState state = truth.state(model);
    state.items.coefficients[0][4] = new double[] {0, 0.8};
    state.items.variances[4] = 0.5;
    state.setWeights(new double[] {0.99, 0.01});
    var pass = new SurveyPass(model.data(), state, new NormalQuadrature.Accuracy(1e-6, 1500));
    double[] own = state.items.coefficients[0][0];
    var step = new RareResponseStep(model.data(), state, pass, rotation(state), 2);
    var rng = new Rng(1, 0);
    var squares = new DoubleSummaryStatistics();
    for (int i = 0; i < 2000; i++) {
      step.update(0, state.prior.items().get(0), rng);
      squares.accept(own[1] * own[1]);
    }
    double offset = pass.totalLogLikelihood();
    double total = 0;
    double expected = 0;
    for (own[0] = -5; own[0] < 5; own[0] += 0.1) {
      for (own[1] = -5; own[1] < 5; own[1] += 0.1) {
        double logPrior = -0.5 * (own[0] - 0.2) * (own[0] - 0.2) - own[1] * own[1];
        double density = Math.exp(pass.totalLogLikelihood() - offset + logPrior);
        total += density;
        expected += density * own[1] * own[1];
      }
    }
    assertEquals(1, squares.getAverage() * total / expected, 0.15);
  }

  /** Rounding gives these steps twice the data, so they pass only if the correction is right. */
  @LongTest
  @Test
  void rareAnswersUnderSamplingWeights() {
    checkWeighted(
        Simulated.spec(0, true, false),
        (data, state, rng) -> {
          var pass = new SurveyPass(data, state, ACCURACY);
          var nodes = new NodeSteps(data, state, pass, rotation(state), 2, false);
          var correction = new WeightCorrection(data, state, pass);
          var rare = new RareResponseStep(data, state, pass, rotation(state), 2);
          return () -> {
            rare.update(0, state.prior.items().get(0), rng);
            correction.apply(
                () -> {
                  nodes.drawLabelsAndNodes(rng);
                  nodes.updateRareCoefficients(rng);
                },
                rng);
          };
        },
        Part.CATEGORICAL_ITEMS);
  }

  @LongTest
  @Test
  void iterationUnderSamplingWeights() {
    SurveySpec spec = Simulated.spec(1, false, false);
    checkWeighted(spec, integratedIteration(spec), Part.values());
  }

  @LongTest
  @Test
  void iterationWithEffectsOfSamplingUnits() {
    SurveySpec spec = Simulated.withUnits(0);
    check(spec, integratedIteration(spec), Part.values());
    checkWeighted(spec, integratedIteration(spec), Part.values());
  }

  @Test
  void effectsOfSamplingUnitsWithTheLabelsSummedOut() {
    checkWeighted(
        Simulated.withUnits(1),
        (data, state, rng) -> {
          var step = new UnitEffectStep(data, state, new SurveyPass(data, state, ACCURACY));
          return () -> step.update(rng);
        },
        Part.UNIT_EFFECTS);
  }

  private static Steps integratedIteration(SurveySpec spec) {
    return (data, state, rng) -> {
      var sampler = new IntegratedSampler(data, state, ACCURACY, Steps.core(state));
      sampler.jointSteps().forEach(step -> tuneElsewhere(step, state, spec));
      return () -> sampler.step(rng);
    };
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
        Part.values());
  }

  /** The metric must not depend on the state that is tested. */
  private static void tuneElsewhere(JointStep step, SurveyState state, SurveySpec spec) {
    double[] current = state.toArray();
    state.read(DoubleBuffer.wrap(new Simulated(spec, new Rng(-1, 0)).draw));
    var tuning = new NamedArrays();
    step.saveTuning(tuning);
    tuning.put("stepSize", 0.8);
    state.read(DoubleBuffer.wrap(current));
    step.restoreTuning(tuning);
  }

  private static void check(SurveySpec spec, Steps steps, Part... claim) {
    Invariance.check(
        rng -> trial(spec, 1, steps, claim, rng),
        rng -> trial(spec, Steps.DISTORTION, steps, claim, rng));
  }

  private static void checkWeighted(SurveySpec spec, Steps steps, Part... claim) {
    BiFunction<Double, Double, Function<Rng, Invariance.Trial>> trials =
        (distortion, weight) ->
            rng -> {
              var truth = new Simulated(spec, rng);
              var model = new SurveyModel(spec, SplitRows.of(truth.arrays(distortion), weight));
              return trial(truth, model, steps, claim, rng);
            };
    Invariance.check(
        trials.apply(1.0, 1.0),
        trials.apply(Steps.DISTORTION, 1.0),
        trials.apply(1.0, Steps.DISTORTION));
  }

  private static Invariance.Trial trial(
      SurveySpec spec, double distortion, Steps steps, Part[] claim, Rng rng) {
    var truth = new Simulated(spec, rng);
    return trial(truth, truth.model(distortion), steps, claim, rng);
  }

  private static Invariance.Trial trial(
      Simulated truth, SurveyModel model, Steps steps, Part[] claim, Rng rng) {
    SurveyState state = truth.state(model);
    return new Invariance.Trial(
        steps.makeLazily(model.data(), state, rng),
        () -> statistics(model.data(), state),
        out -> Arrays.stream(claim).forEach(part -> part.write(state, out)));
  }

  private static double[] statistics(SurveyData data, SurveyState state) {
    double logLikelihood = new SurveyPass(data, state, ACCURACY).totalLogLikelihood();
    return parameterStatistics(state).add(logLikelihood).build().toArray();
  }

  /** Loadings enter by their inner products, which no rotation or change of sign alters. */
  static DoubleStream.Builder parameterStatistics(SurveyState state) {
    DoubleStream.Builder values = DoubleStream.builder();
    for (double[][] component : state.items.coefficients) {
      for (double[] own : component) {
        values
            .add(own[0])
            .add(Vectors.dot(own, own, 1, own.length))
            .add(Vectors.dot(own, component[1], 1, own.length));
      }
    }
    values
        .add(state.items.thresholds[1][1])
        .add(state.items.thresholds[1][2])
        .add(state.items.variances[4]);
    Arrays.stream(new Layout(state.mixing.blocks(Role.MAIN)).draw()).forEach(values::add);
    return values;
  }
}
