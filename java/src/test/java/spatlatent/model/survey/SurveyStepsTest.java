package spatlatent.model.survey;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static spatlatent.model.survey.Questions.Question.BINARY;
import static spatlatent.model.survey.Questions.Question.NOMINAL;
import static spatlatent.model.survey.Questions.Question.ORDINAL;
import static spatlatent.model.survey.Questions.Question.WIDE_NOMINAL;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.allocation.MixingSteps;
import spatlatent.latent.JointStep;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Plan;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.CoefficientScale;
import spatlatent.model.survey.likelihood.ItemCoordinates;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.steps.CommonShiftStep;
import spatlatent.model.survey.steps.NodeSteps;
import spatlatent.model.survey.steps.RareAnswerStep;
import spatlatent.model.survey.steps.RareAnswers;
import spatlatent.model.survey.steps.RareLevelStep;
import spatlatent.model.survey.steps.UnitEffectStep;
import spatlatent.testing.Invariance;
import spatlatent.testing.LongTest;

/** Each step keeps the joint law. One broken twin has wrong priors, and one a wrong likelihood. */
class SurveyStepsTest {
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
        Simulated.spec(0, dirichlet, false),
        chain -> {
          MixingSteps mixing = chain.steps().mixing();
          Plan plan = Plan.of(mixing.givenLabels(chain.state().sizes), mixing.expansion());
          Consumer<Rng> labels = chain.steps().nodes()::drawLabelsAndNodes;
          return labels.andThen(chain.tunedElsewhere(plan)::step);
        },
        Part.WEIGHTS,
        Part.WEIGHT_HYPERPARAMETERS);
  }

  @LongTest
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void hamiltonianStep(int factors) {
    check(
        Simulated.spec(factors, factors == 2, false),
        SurveyStepsTest::joint,
        Part.CATEGORICAL_ITEMS,
        Part.THRESHOLDS,
        Part.NUMERIC_ITEM,
        Part.WEIGHTS);
  }

  /** Without traits or numeric items, its density comes from another pass. */
  @Test
  void hamiltonianStepOfLatentClasses() {
    var questions = new Questions(40, BINARY, ORDINAL, NOMINAL);
    check(
        rng -> new Simulated(Simulated.spec(0, false, false), questions, false, rng),
        false,
        SurveyStepsTest::joint,
        Part.CATEGORICAL_ITEMS,
        Part.THRESHOLDS,
        Part.WEIGHTS);
  }

  private static Consumer<Rng> joint(AtTruth chain) {
    var coordinates = new ItemCoordinates(chain.state(), chain.rotation(), CoefficientScale.DAMPED);
    var likelihood =
        new SurveyLikelihood(
            chain.data(), chain.state(), chain.steps().pass(), coordinates, (k, dim) -> false);
    return chain.tunedElsewhere(new JointStep(likelihood))::step;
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
        chain -> firstItem(chain, 0),
        Part.FIRST_ITEM_OF_FIRST_COMPONENT);
  }

  static Consumer<Rng> firstItem(AtTruth chain, int component) {
    return firstItem(chain.data(), chain.state(), chain.steps().pass(), chain.rotation(), component)
        ::step;
  }

  /** The surrogate is poor where an answer is common, so this leans on its correction. */
  static Kernel firstItem(
      SurveyData data,
      SurveyState state,
      SurveyPass pass,
      RotationConstraint rotation,
      int... components) {
    var step = new RareAnswerStep(data, state, pass, rotation, 2);
    Item item = state.prior.items().get(0);
    return rng ->
        step.update(List.of(new RareAnswers(data, state, item, rng.index(2), components)), rng);
  }

  @LongTest
  @Test
  void rareAnswersOfSeveralItemsAndComponents() {
    check(
        rng ->
            new Simulated(
                Simulated.spec(0, true, false), new Questions(12, BINARY, BINARY), false, rng),
        true,
        chain -> {
          Kernel step =
              chain.tunedElsewhere(
                  new RareAnswerStep(
                      chain.data(), chain.state(), chain.steps().pass(), chain.rotation(), 2));
          return rng -> IntStream.range(0, 5).forEach(i -> step.step(rng));
        },
        Part.FIRST_ITEM_OF_FIRST_COMPONENT);
  }

  /** With several nominal items, each one's rows must carry their new labels to the next. */
  @Test
  void rareLevelsWithTheirRowsSummedOut() {
    var questions = new Questions(12, WIDE_NOMINAL, NOMINAL);
    check(
        rng -> new Simulated(Simulated.spec(1, true, false), questions, true, rng),
        false,
        chain ->
            new RareLevelStep(chain.data(), chain.state(), chain.steps().pass(), chain.rotation())
                ::update,
        Part.CATEGORICAL_ITEMS);
  }

  @LongTest
  @Test
  void commonShiftWithTheLabelsSummedOut() {
    check(
        Simulated.spec(1, true, false),
        chain ->
            new CommonShiftStep(chain.data(), chain.state(), chain.steps().pass(), 2, item -> false)
                ::updateAll,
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
    var pass = new SurveyPass(model.data(), state, new TraitAccuracy(1e-6, 1500));
    double[] own = state.items.coefficients[0][0];
    Kernel step = firstItem(model.data(), state, pass, new RotationConstraint(state, false), 0);
    var rng = new Rng(1, 0);
    var squares = new DoubleSummaryStatistics();
    for (int i = 0; i < 2000; i++) {
      step.step(rng);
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
    check(
        rng -> new Simulated(Simulated.spec(0, true, false), rng),
        true,
        chain ->
            firstItem(chain, 0)
                .andThen(firstItem(chain, 1))
                .andThen(chain.steps().rareCoefficients()::step),
        Part.CATEGORICAL_ITEMS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void effectsOfSamplingUnitsWithTheLabelsSummedOut(boolean sparse) {
    check(
        rng -> new Simulated(sparse ? Simulated.sparseWithUnits(0) : Simulated.withUnits(1), rng),
        true,
        chain -> new UnitEffectStep(chain.data(), chain.state(), chain.steps().pass(), 2)::update,
        Part.UNIT_EFFECTS);
  }

  /** Whether an item is sharp ties a vacant component's prior to the others. */
  @LongTest
  @Test
  void spareComponentsWithTheLabelsSummedOut() {
    var questions = new Questions(12, BINARY, BINARY);
    check(
        rng -> new Simulated(Simulated.sparse(1), questions, true, rng),
        true,
        chain ->
            chain.tunedElsewhere(
                    Plan.of(chain.steps().mixing().withoutLabels(chain.steps().mixture())))
                ::step,
        Part.FIRST_ITEM_OF_FIRST_COMPONENT,
        Part.WEIGHTS);
  }

  static Function<AtTruth, Consumer<Rng>> afterNodes(BiConsumer<NodeSteps, Rng> step) {
    return chain ->
        rng -> {
          chain.steps().nodes().drawLabelsAndNodes(rng);
          step.accept(chain.steps().nodes(), rng);
        };
  }

  private static void check(
      SurveySpec spec, Function<AtTruth, Consumer<Rng>> maker, Part... claim) {
    check(rng -> new Simulated(spec, rng), false, maker, claim);
  }

  private static void check(
      Function<Rng, Simulated> simulator,
      boolean weighted,
      Function<AtTruth, Consumer<Rng>> maker,
      Part... claim) {
    Invariance.checkWithFaults(
        fault ->
            rng -> {
              var chain = new AtTruth(simulator.apply(rng), fault, rng);
              chain.weighted = weighted;
              return new Invariance.Trial(
                  chain.lazily(maker),
                  () -> chain.statistics(chain.current()),
                  out -> Arrays.stream(claim).forEach(part -> part.write(chain.state(), out)));
            });
  }
}
