package spatlatent.model.mixture;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.math.Rng;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.steps.ComponentSteps;
import spatlatent.model.mixture.steps.MemberTotals;
import spatlatent.model.mixture.steps.MixtureSteps;
import spatlatent.regression.MultivariateField;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;
import spatlatent.testing.LongTest;
import spatlatent.testing.LongTests;

/** Each step's invariance. Unless a test says otherwise, the broken step assumes a wrong prior. */
class MixtureStepsTest {
  private static final double WRONG = 2.5;

  static List<MixtureSpec> withFields() {
    return LongTests.orFirstOf(Simulated.PROPER_DIAGONAL, Simulated.FULL);
  }

  static List<MixtureSpec> withHuangWand() {
    return List.of(Simulated.HUANG_WAND);
  }

  static List<MixtureSpec> allKinds() {
    return List.of(
        Simulated.FULL, Simulated.PROPER_DIAGONAL, Simulated.NO_FIELDS, Simulated.ONE_COMPONENT);
  }

  static List<MixtureSpec> beyondTheArticle() {
    return List.of(
        Simulated.SKEW_T,
        Simulated.SKEW_NORMAL_DIAGONAL,
        Simulated.SPARSE_T,
        Simulated.VARYING,
        Simulated.SPARSE,
        Simulated.INDEPENDENT_MEANS);
  }

  static List<MixtureSpec> withGroups() {
    return List.of(Simulated.NESTED, Simulated.CROSSED_CENSORED);
  }

  static List<MixtureSpec> weighted() {
    return List.of(Simulated.PROPER_DIAGONAL, Simulated.FULL, Simulated.NESTED);
  }

  static List<MixtureSpec> withOtherFields() {
    return List.of(Simulated.SKEW_T, Simulated.VARYING);
  }

  private interface Step {
    void apply(MixtureSteps steps, Rng rng);
  }

  private interface Claim {
    void write(MixtureSteps steps, DoubleBuffer out);
  }

  private interface ComponentStep {
    void apply(ComponentSteps steps, Component component, MemberTotals members, Rng rng);
  }

  private static Function<Rng, Trial> trials(
      MixtureSpec spec, double priorFactor, boolean givenLabels, Claim claim, Step step) {
    return rng -> {
      var chain = new AtTruth(spec, priorFactor, rng);
      Runnable apply =
          () -> {
            MixtureSteps steps = chain.tunedSteps();
            if (givenLabels) {
              chain.imposeLabels();
            }
            step.apply(steps, rng);
          };
      return new Trial(
          apply, () -> chain.statistics(givenLabels), out -> claim.write(chain.steps(), out));
    };
  }

  private static void check(MixtureSpec spec, boolean givenLabels, Claim claim, Step step) {
    Invariance.check(
        trials(spec, 1, givenLabels, claim, step), trials(spec, WRONG, givenLabels, claim, step));
  }

  private static void checkEachComponent(MixtureSpec spec, Claim claim, ComponentStep step) {
    check(
        spec,
        true,
        claim,
        (steps, rng) -> {
          for (int k = 0; k < spec.components(); k++) {
            step.apply(
                steps.components(), steps.state().component(k), steps.labels().members(k), rng);
          }
        });
  }

  @ParameterizedTest
  @MethodSource("withFields")
  void labelsAreInvariantButNotIfTheyIgnoreTheOutcomes(MixtureSpec spec) {
    Invariance.check(
        rng -> {
          var chain = new AtTruth(spec, 1, rng);
          chain.imposeLabels();
          return new Trial(
              () -> chain.steps().labels().draw(rng),
              chain::labelStatistics,
              chain::writeLabelTotals);
        },
        rng -> {
          var chain = new AtTruth(spec, 1, rng);
          chain.imposeLabels();
          Arrays.setAll(
              chain.simulated.labels,
              row -> rng.category(chain.simulated.weights(chain.simulated.truth, row)));
          return new Trial(chain::imposeLabels, chain::labelStatistics);
        });
  }

  @LongTest
  @ParameterizedTest
  @MethodSource({"withFields", "withHuangWand"})
  void errorCovariances(MixtureSpec spec) {
    checkEachComponent(spec, MixtureClaims::errors, ComponentSteps::updateErrors);
  }

  @LongTest
  @ParameterizedTest
  @MethodSource("withFields")
  void coefficients(MixtureSpec spec) {
    checkEachComponent(spec, MixtureClaims::coefficients, ComponentSteps::updateCoefficients);
  }

  @ParameterizedTest
  @MethodSource({"withFields", "withHuangWand"})
  void meanFields(MixtureSpec spec) {
    checkEachComponent(spec, MixtureClaims::meanFields, ComponentSteps::updateField);
  }

  /** This covers the groups' Gibbs steps, nested fields, and the draws of censored outcomes. */
  @LongTest
  @ParameterizedTest
  @MethodSource("withGroups")
  void sweepWithGroupsAndLimits(MixtureSpec spec) {
    check(spec, false, MixtureClaims::sweep, MixtureSteps::sweep);
  }

  @LongTest
  @ParameterizedTest
  @MethodSource("withGroups")
  void jointStepWithGroupsAndLimits(MixtureSpec spec) {
    check(spec, false, MixtureClaims::joint, (steps, rng) -> steps.joint().step(rng));
  }

  @ParameterizedTest
  @MethodSource("withFields")
  void mixingCoefficientsAndFields(MixtureSpec spec) {
    check(
        spec,
        true,
        MixtureClaims::mixingCoefficientsAndValues,
        (steps, rng) -> steps.mixing().jointStep().step(rng));
  }

  @LongTest
  @ParameterizedTest
  @MethodSource("withFields")
  void mixingHyperparameters(MixtureSpec spec) {
    check(
        spec,
        true,
        MixtureClaims::mixingHyperparameters,
        (steps, rng) -> steps.mixing().updateHyperparameters(rng));
  }

  @ParameterizedTest
  @MethodSource("withFields")
  void mixingStretch(MixtureSpec spec) {
    check(
        spec, true, MixtureClaims::mixingScales, (steps, rng) -> steps.mixing().stretchFields(rng));
  }

  @LongTest
  @ParameterizedTest
  @MethodSource({"withFields", "withHuangWand"})
  void reflection(MixtureSpec spec) {
    check(
        spec,
        false,
        MixtureClaims::reflected,
        (steps, rng) -> steps.reflection().orElseThrow().step(rng));
  }

  static List<MixtureSpec> ofTheArticle() {
    return LongTests.orFirstOf(
        Simulated.HUANG_WAND,
        Simulated.FULL,
        Simulated.PROPER_DIAGONAL,
        Simulated.NO_FIELDS,
        Simulated.ONE_COMPONENT);
  }

  @ParameterizedTest
  @MethodSource("ofTheArticle")
  void jointStepWithLabelsSummedOut(MixtureSpec spec) {
    check(spec, false, MixtureClaims::joint, (steps, rng) -> steps.joint().step(rng));
  }

  @LongTest
  @ParameterizedTest
  @MethodSource("beyondTheArticle")
  void jointStepBeyondTheArticle(MixtureSpec spec) {
    jointStepWithLabelsSummedOut(spec);
  }

  @LongTest
  @ParameterizedTest
  @MethodSource({"allKinds", "beyondTheArticle", "withHuangWand"})
  void wholeSweep(MixtureSpec spec) {
    check(spec, false, MixtureClaims::sweep, MixtureSteps::sweep);
  }

  @LongTest
  @ParameterizedTest
  @MethodSource("withOtherFields")
  void covariancesGivenStandardValues(MixtureSpec spec) {
    check(
        spec,
        false,
        MixtureClaims::otherFieldsScales,
        (steps, rng) -> steps.scales().orElseThrow().step(rng));
  }

  @LongTest
  @ParameterizedTest
  @MethodSource("weighted")
  void iterationUnderSamplingWeights(MixtureSpec spec) {
    Invariance.check(
        rng -> weightedTrial(spec, 1, 1, rng),
        rng -> weightedTrial(spec, WRONG, 1, rng),
        rng -> weightedTrial(spec, 1, WRONG, rng));
  }

  private static Trial weightedTrial(MixtureSpec spec, double priorFactor, double weight, Rng rng) {
    var chain = new AtTruth(spec, priorFactor, rng);
    chain.splitWeight = weight;
    Runnable iteration =
        () -> {
          MixtureSteps steps = chain.tunedSteps();
          steps.sweepWithoutLabels(rng);
          steps.reflection().orElseThrow().step(rng);
          steps.joint().step(rng);
          steps.scales().orElseThrow().step(rng);
        };
    return new Trial(
        iteration, () -> chain.statistics(false), out -> MixtureClaims.sweep(chain.steps(), out));
  }

  @LongTest
  @Test
  void levelsAndSpareWeights() {
    check(
        Simulated.SPARSE,
        true,
        MixtureClaims::levels,
        (steps, rng) -> steps.mixing().updateLevels(steps.state().sizes(), rng));
  }

  @LongTest
  @Test
  void reflectionOfSkewedComponents() {
    check(
        Simulated.SKEW_T,
        false,
        MixtureClaims::reflected,
        (steps, rng) -> steps.reflection().orElseThrow().step(rng));
  }

  @LongTest
  @Test
  void swapOfTwoComponents() {
    Invariance.check(rng -> swapTrial(1, rng), rng -> swapTrial(WRONG, rng));
  }

  /** Swaps reach only six states and so often return; the claim is how far each slope travels. */
  private static Trial swapTrial(double priorFactor, Rng rng) {
    var chain = new AtTruth(Simulated.WITH_INDICATOR, priorFactor, rng);
    double[] travelled = new double[MixtureClaims.slopes(chain.simulated.truth).length];
    Runnable swaps =
        () -> {
          for (int swap = 0; swap < 4; swap++) {
            double[] before = MixtureClaims.slopes(chain.steps().state());
            chain.steps().swap().orElseThrow().step(rng);
            double[] after = MixtureClaims.slopes(chain.steps().state());
            Arrays.setAll(travelled, i -> travelled[i] + Math.abs(after[i] - before[i]));
          }
        };
    return new Trial(swaps, () -> chain.statistics(false), out -> out.put(travelled));
  }

  @Test
  void rescaledFieldsStillSumToZeroAfterALongRun() {
    var chain = new AtTruth(Simulated.VARYING, 1, new Rng(1, 0));
    for (int iteration = 0; iteration < 5000; iteration++) {
      chain.tunedSteps().scales().orElseThrow().step(chain.rng);
      double[] values = chain.steps().state().component(0).slopes().get(0).values()[1];
      assertEquals(0, values[1] + values[2] + values[4] + values[5], 1e-11);
    }
  }

  @Test
  void fieldsStillSumToZeroAfterALongRun() {
    var chain = new AtTruth(Simulated.FULL, 1, new Rng(1, 0));
    for (int iteration = 0; iteration < 20_000; iteration++) {
      chain.tunedSteps().sweep(chain.rng);
      chain.steps().mixing().stretchFields(chain.rng);
      for (MultivariateField field : chain.steps().state().fields()) {
        double[] values = field.values()[0];
        assertEquals(0, values[1] + values[2] + values[4] + values[5], 1e-11);
      }
    }
  }
}
