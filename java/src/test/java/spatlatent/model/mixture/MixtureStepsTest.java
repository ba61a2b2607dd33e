package spatlatent.model.mixture;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.latent.MultivariateField;
import spatlatent.math.Rng;
import spatlatent.mcmc.Plan;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.steps.ComponentSteps;
import spatlatent.model.mixture.steps.MemberTotals;
import spatlatent.model.mixture.steps.MixturePlan;
import spatlatent.model.mixture.steps.MixtureSteps;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;
import spatlatent.testing.LongTest;
import spatlatent.testing.LongTests;

/**
 * Each step's invariance. Its broken twins assume a wrong prior or, if it sees them, other data.
 */
class MixtureStepsTest {
  private static final double WRONG = 2.5;

  static List<MixtureSpec> withFields() {
    return LongTests.orFirstOf(Specs.PROPER_DIAGONAL, Specs.FULL);
  }

  static List<MixtureSpec> withHuangWand() {
    return List.of(Specs.HUANG_WAND);
  }

  static List<MixtureSpec> withOtherFields() {
    return List.of(Specs.SKEW_T, Specs.VARYING);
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
      MixtureSpec spec, Fault fault, boolean givenLabels, Claim claim, Step step) {
    return rng -> {
      var chain = new AtTruth(spec, fault == Fault.PRIOR ? WRONG : 1, rng);
      chain.outcomeFactor = fault == Fault.LIKELIHOOD ? WRONG : 1;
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
    Invariance.checkWithFaults(fault -> trials(spec, fault, givenLabels, claim, step));
  }

  /** The steps of the weights see only the labels. */
  private static void checkWeights(MixtureSpec spec, Claim claim, Step step) {
    Invariance.check(
        trials(spec, Fault.NONE, true, claim, step), trials(spec, Fault.PRIOR, true, claim, step));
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

  @ParameterizedTest
  @MethodSource("withFields")
  void mixingCoefficientsAndFields(MixtureSpec spec) {
    checkWeights(
        spec,
        MixtureClaims::mixingCoefficientsAndValues,
        (steps, rng) -> steps.mixing().jointStep().step(rng));
  }

  @LongTest
  @ParameterizedTest
  @MethodSource("withFields")
  void mixingHyperparameters(MixtureSpec spec) {
    checkWeights(
        spec,
        MixtureClaims::mixingHyperparameters,
        (steps, rng) -> steps.mixing().updateHyperparameters(rng));
  }

  @ParameterizedTest
  @MethodSource("withFields")
  void mixingExpansion(MixtureSpec spec) {
    checkWeights(
        spec, MixtureClaims::mixingScales, (steps, rng) -> steps.mixing().expandFields(rng));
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

  @LongTest
  @ParameterizedTest
  @MethodSource({"withFields", "withHuangWand"})
  void areaJumps(MixtureSpec spec) {
    check(
        spec,
        false,
        MixtureClaims::areaEffects,
        (steps, rng) -> steps.areaJumps().orElseThrow().step(rng));
  }

  static List<MixtureSpec> ofEachFamily() {
    return LongTests.orFirstOf(Specs.HUANG_WAND, Specs.SKEW_T, Specs.CROSSED_CENSORED);
  }

  @ParameterizedTest
  @MethodSource("ofEachFamily")
  void jointStepWithLabelsSummedOut(MixtureSpec spec) {
    check(spec, false, MixtureClaims::joint, (steps, rng) -> steps.joint().step(rng));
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
  @Test
  void levelsAndSpareWeights() {
    checkWeights(
        Specs.SPARSE,
        MixtureClaims::levels,
        (steps, rng) ->
            Plan.of(
                    steps
                        .prior()
                        .mixing()
                        .allocation()
                        .givenLabels(steps.mixing(), steps.state().sizes()))
                .step(rng));
  }

  @LongTest
  @Test
  void reflectionOfSkewedComponents() {
    check(
        Specs.SKEW_T,
        false,
        MixtureClaims::reflected,
        (steps, rng) ->
            IntStream.range(0, 3).forEach(i -> steps.reflection().orElseThrow().step(rng)));
  }

  @LongTest
  @Test
  void swapOfTwoComponents() {
    Invariance.check(rng -> swapTrial(1, rng), rng -> swapTrial(WRONG, rng));
  }

  /** Swaps reach only six states and so often return; the claim is how far each slope travels. */
  private static Trial swapTrial(double priorFactor, Rng rng) {
    var chain = new AtTruth(Specs.WITH_INDICATOR, priorFactor, rng);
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
    var chain = new AtTruth(Specs.VARYING, 1, new Rng(1, 0));
    for (int iteration = 0; iteration < 5000; iteration++) {
      chain.tunedSteps().scales().orElseThrow().step(chain.rng);
      double[] values = chain.steps().state().component(0).means().fields().get(1).values()[1];
      assertEquals(0, values[1] + values[2] + values[4] + values[5], 1e-11);
    }
  }

  @Test
  void fieldsStillSumToZeroAfterALongRun() {
    var chain = new AtTruth(Specs.FULL, 1, new Rng(1, 0));
    Plan plan = Plan.of(MixturePlan.sweep(chain.tunedSteps()), chain.steps().mixing().expansion());
    for (int iteration = 0; iteration < 20_000; iteration++) {
      plan.step(chain.rng);
      for (MultivariateField field : chain.steps().state().fields()) {
        double[] values = field.values()[0];
        assertEquals(0, values[1] + values[2] + values[4] + values[5], 1e-11);
      }
    }
  }
}
