package spatlatent.model.survey;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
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
import spatlatent.model.survey.steps.RowTraits;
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
        chain -> new ItemTraitStep(chain.data(), chain.state(), chain.truth.rows)::step,
        Part.CATEGORICAL_ITEMS,
        Part.THRESHOLDS);
  }

  /** The rows of the larger component are often reduced, and those of the other never. */
  @ParameterizedTest
  @MethodSource("factorCounts")
  void factorAnalysisOfTheLatentValues(int factors) {
    checkGivenLabels(
        factors,
        chain ->
            rng ->
                new FactorAnalysisStep(chain.data(), chain.state()).update(chain.truth.rows, rng),
        Part.CATEGORICAL_ITEMS,
        Part.NUMERIC_ITEM,
        Part.THRESHOLDS);
  }

  private static void checkGivenLabels(
      int factors, Function<AtTruth, Consumer<Rng>> maker, Part... claims) {
    SurveySpec spec = Simulated.spec(factors, true, true);
    Invariance.checkWithFaults(
        fault ->
            rng -> {
              var chain = new AtTruth(Simulated.withMixedPriors(spec, rng), fault, rng);
              RowTraits rows = chain.truth.rows;
              return new Invariance.Trial(
                  chain.lazily(maker),
                  () ->
                      statisticsWithTraits(
                          chain.correctData(), chain.current(), rows.labels(), rows.traits()),
                  out -> Arrays.stream(claims).forEach(part -> part.write(chain.state(), out)));
            });
  }

  /**
   * Adds to the items' own statistics how the traits and each coordinate's means follow the
   * answers.
   */
  private static double[] statisticsWithTraits(
      SurveyData data, SurveyState state, int[] labels, double[][] traits) {
    DoubleStream.Builder values = AtTruth.parameterStatistics(state);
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
