package spatlatent.model.survey;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.steps.FactorAnalysisStep;
import spatlatent.model.survey.steps.ItemTraitStep;
import spatlatent.testing.Invariance;
import spatlatent.testing.LongTests;

/** Each step that moves the rows' traits keeps the joint law, given the labels. */
class TraitStepsTest {
  static List<Integer> factorCounts() {
    return LongTests.orFirstOf(1, 3);
  }

  @ParameterizedTest
  @MethodSource("factorCounts")
  void hamiltonianStepOnItemsAndTraits(int factors) {
    checkGivenLabels(
        factors,
        (data, state) -> new ItemTraitStep(data, state, 9)::update,
        Part.CATEGORICAL_ITEMS,
        Part.THRESHOLDS);
  }

  /** The rows of the larger component are often reduced, and those of the other never. */
  @ParameterizedTest
  @MethodSource("factorCounts")
  void factorAnalysisOfTheLatentValues(int factors) {
    checkGivenLabels(
        factors,
        (data, state) -> new FactorAnalysisStep(data, state)::update,
        Part.CATEGORICAL_ITEMS,
        Part.NUMERIC_ITEM,
        Part.THRESHOLDS);
  }

  private interface TraitStep {
    void update(int[] labels, double[][] traits, Rng rng);
  }

  private static void checkGivenLabels(
      int factors, BiFunction<SurveyData, SurveyState, TraitStep> maker, Part... claims) {
    SurveySpec spec = Simulated.spec(factors, true, true);
    Invariance.check(
        rng -> traitTrial(spec, 1, maker, claims, rng),
        rng -> traitTrial(spec, Steps.DISTORTION, maker, claims, rng));
  }

  private static Invariance.Trial traitTrial(
      SurveySpec spec,
      double distortion,
      BiFunction<SurveyData, SurveyState, TraitStep> maker,
      Part[] claims,
      Rng rng) {
    var truth = Simulated.withMixedPriors(spec, rng);
    SurveyModel model = truth.model(distortion);
    SurveyState state = truth.state(model);
    int[] order = truth.rowsInOrderOf(model.data());
    int[] labels = Arrays.stream(order).map(row -> truth.labels[row]).toArray();
    double[][] traits =
        Arrays.stream(order).mapToObj(row -> truth.traits[row]).toArray(double[][]::new);
    Steps steps =
        (data, own, source) -> {
          TraitStep step = maker.apply(data, own);
          return () -> step.update(labels, traits, source);
        };
    return new Invariance.Trial(
        steps.makeLazily(model.data(), state, rng),
        () -> statisticsWithTraits(model.data(), state, labels, traits),
        out -> Arrays.stream(claims).forEach(part -> part.write(state, out)));
  }

  /**
   * Adds to the items' own statistics how the traits and each coordinate's means follow the
   * answers.
   */
  private static double[] statisticsWithTraits(
      SurveyData data, SurveyState state, int[] labels, double[][] traits) {
    DoubleStream.Builder values = SurveyStepsTest.parameterStatistics(state);
    int[] patternOf = data.patternOfRows();
    for (Item item : state.prior.items()) {
      double sum = 0;
      for (int row = 0; row < labels.length; row++) {
        double answer = data.value(patternOf[row], item);
        sum +=
            Double.isNaN(answer)
                ? 0
                : (answer - 0.5) * state.items.mean(labels[row], item.firstDim(), traits[row]);
      }
      values.add(sum);
    }
    return values
        .add(Arrays.stream(traits).mapToDouble(own -> Vectors.dot(own, own, own.length)).sum())
        .build()
        .toArray();
  }
}
