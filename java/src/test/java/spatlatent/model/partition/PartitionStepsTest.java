package spatlatent.model.partition;

import static spatlatent.model.partition.StepChecks.check;
import static spatlatent.model.partition.StepChecks.checkMarginal;
import static spatlatent.model.partition.StepChecks.checkWithoutData;
import static spatlatent.model.partition.StepChecks.labelSampler;
import static spatlatent.model.partition.StepChecks.process;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.math.Rng;
import spatlatent.model.partition.StepChecks.Step;
import spatlatent.model.partition.labels.StickBreaking;
import spatlatent.model.partition.labels.StickSteps;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionSpec.Kind;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.steps.CoregionalisationSteps;
import spatlatent.model.partition.steps.ExchangeStep;
import spatlatent.model.partition.steps.GlobalSteps;
import spatlatent.model.partition.steps.LocalSteps;
import spatlatent.model.partition.steps.RegressionSteps;
import spatlatent.model.partition.steps.RotationStep;
import spatlatent.model.partition.steps.TranslationStep;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.SiteMoves;
import spatlatent.partitions.SplitMerge;
import spatlatent.testing.Invariance;
import spatlatent.testing.LongTest;

/** Each step keeps the joint law. */
class PartitionStepsTest {
  private static final Tiny PLAIN = Tiny.of(Kind.AUXILIARY, Scope.NONE, 2, 2);
  private static final Tiny GLOBAL = Tiny.of(Kind.AUXILIARY, Scope.GLOBAL, 2, 2);
  private static final Tiny LOCAL = Tiny.of(Kind.AUXILIARY, Scope.CLUSTER, 2, 1);
  private static final Tiny STICKS = Tiny.of(Kind.STICK_BREAKING, Scope.NONE, 1, 1);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void regressionSteps(boolean clusterErrors) {
    Tiny tiny = PLAIN.with(0, clusterErrors);
    check(tiny, PartitionStepsTest::coefficients, Part.COEFFICIENTS, Part.EFFECTS, Part.SPREAD);
    check(tiny, (model, state, rng) -> new RegressionSteps(state).updateErrors(rng), Part.ERRORS);
  }

  /** Two reflections undo each other, so the coefficients are drawn between them. */
  @Test
  void overrelaxedErrors() {
    Step step =
        (model, state, rng) -> {
          coefficients(model, state, rng);
          new RegressionSteps(state).overrelaxErrors(rng);
        };
    check(PLAIN.with(Tiny.EVERY_OUTCOME), step, Part.ERRORS);
    check(PLAIN.with(Tiny.HUANG_WAND), step, Part.ERRORS);
  }

  @Test
  void spreadStep() {
    checkWithoutData(
        PLAIN,
        (model, state, rng) -> new RegressionSteps(state).updateBetweenCovariance(rng),
        Part.SPREAD);
  }

  @Test
  void uniformDeviations() {
    check(
        Tiny.of(Kind.AUXILIARY, Scope.NONE, 1, 2).with(Tiny.UNIFORM_DEVIATIONS),
        (model, state, rng) -> {
          var steps = new RegressionSteps(state);
          steps.updateCoefficients(rng);
          steps.updateBetweenCovariance(rng);
          steps.overrelaxErrors(rng);
        },
        Part.COEFFICIENTS,
        Part.EFFECTS,
        Part.SPREAD,
        Part.ERRORS);
  }

  @LongTest
  @Test
  void errorStepsWhenTheScaleHasAPrior() {
    check(
        PLAIN.with(0, true).with(Tiny.HUANG_WAND),
        (model, state, rng) -> new RegressionSteps(state).updateErrors(rng),
        Part.ERRORS);
    checkMarginal(
        LOCAL.with(Tiny.HUANG_WAND),
        (model, state, rng) -> local(model, state).rescaleErrors(rng),
        Part.ERRORS);
    Tiny global = GLOBAL.with(Tiny.HUANG_WAND);
    check(global, collapsed(PartitionStepsTest::guided), Part.PROCESSES, Part.ERRORS, Part.FIELD);
  }

  @LongTest
  @ParameterizedTest
  @CsvSource({
    "NONE, false",
    "NONE, true",
    "GLOBAL, false",
    "GLOBAL, true",
    "CLUSTER, false",
    "CLUSTER, true"
  })
  void labelMovesWithClustersOwnParameters(Scope field, boolean splitMerge) {
    int[][] nearby = {{1}, {2, 0}, {1}, {5}, {3, 2}, {4}};
    checkMarginal(
        Tiny.of(Kind.AUXILIARY, field, 2, 1).with(0, true),
        (model, state, rng) -> {
          Clustering clustering = labelSampler(model, state).clustering();
          clustering.likelihood().freeLatent(rng);
          if (splitMerge) {
            var moves = SplitMerge.of(clustering);
            IntStream.range(0, 4).forEach(i -> moves.attempt(nearby, rng));
          } else {
            new SiteMoves(clustering).sweep(nearby, rng);
          }
        },
        Part.LABELS,
        Part.ERRORS);
  }

  @ParameterizedTest
  @CsvSource({"0, false", "2, true"})
  void fittedProcessStep(int neighbours, boolean clusterErrors) {
    Tiny tiny = GLOBAL.with(neighbours, clusterErrors);
    check(tiny, collapsed(PartitionStepsTest::fitted), Part.PROCESSES, Part.ERRORS, Part.FIELD);
  }

  @LongTest
  @Test
  void processStepsWithIndependentEffects() {
    check(
        Tiny.of(Kind.AUXILIARY, Scope.INDEPENDENT, 2, 2),
        collapsed(
            (steps, rng) -> {
              guided(steps, rng);
              fitted(steps, rng);
            }),
        Part.PROCESS_VARIANCES,
        Part.ERRORS,
        Part.FIELD);
  }

  @Test
  void guidedProcessStep() {
    check(GLOBAL, collapsed(PartitionStepsTest::guided), Part.PROCESSES, Part.ERRORS, Part.FIELD);
  }

  @Test
  void loadingWithAProcessIntegratedOut() {
    check(
        GLOBAL.with(Tiny.EVERY_OUTCOME),
        collapsed((steps, rng) -> steps.collapsed().updateLoading(rng)),
        Part.LOADINGS,
        Part.PROCESS_VARIANCES,
        Part.ERRORS,
        Part.FIELD);
  }

  @Test
  void rotationStep() {
    checkMarginal(
        GLOBAL,
        (model, state, rng) -> new RotationStep(state, process(state)).update(rng),
        Part.PROCESS_VARIANCES,
        Part.FIELD);
  }

  @Test
  void exchangeStep() {
    check(
        GLOBAL,
        (model, state, rng) -> {
          // Two exchanges undo each other, so another step comes between them.
          GlobalProcess process = process(state);
          new ExchangeStep(state, process).step(rng);
          new TranslationStep(state, process).update(rng);
        },
        Part.PROCESSES,
        Part.FIELD);
  }

  /** Applies a step to a random process while its values are integrated out. */
  private static Step collapsed(BiConsumer<GlobalSteps.OfProcess, Rng> step) {
    return (model, state, rng) -> {
      var all = GlobalSteps.of(state);
      all.evidence().refresh();
      GlobalSteps.OfProcess steps = all.processes().get(rng.index(state.data.outcomes));
      steps.collapsed().integrateOut();
      step.accept(steps, rng);
      steps.collapsed().drawValues(rng);
    };
  }

  private static void guided(GlobalSteps.OfProcess steps, Rng rng) {
    steps.guided().orElseThrow().step(rng);
  }

  private static void fitted(GlobalSteps.OfProcess steps, Rng rng) {
    IntStream.range(0, 3).forEach(i -> steps.fitted().step(rng));
  }

  @Test
  void translationStep() {
    checkWithoutData(
        GLOBAL,
        (model, state, rng) -> new TranslationStep(state, process(state)).update(rng),
        Part.SITE_COEFFICIENTS,
        Part.EFFECTS,
        Part.FIELD);
  }

  @LongTest
  @Test
  void linkSteps() {
    checkMarginal(
        GLOBAL,
        (model, state, rng) ->
            new CoregionalisationSteps(state, process(state)).givenProcesses(0, 1, rng),
        Part.LOADINGS,
        Part.FIELD);
    checkWithoutData(
        GLOBAL,
        (model, state, rng) ->
            new CoregionalisationSteps(state, process(state)).givenField(0, 1, rng),
        Part.LOADINGS);
  }

  @LongTest
  @Test
  void stepsOfProcessesByCluster() {
    checkMarginal(
        LOCAL, (model, state, rng) -> local(model, state).updateProcesses(rng), Part.PROCESSES);
    checkMarginal(
        LOCAL, (model, state, rng) -> local(model, state).rescaleErrors(rng), Part.ERRORS);
    checkMarginal(
        LOCAL, (model, state, rng) -> local(model, state).updateLoading(0, 1, rng), Part.LOADINGS);
    check(
        LOCAL,
        (model, state, rng) -> local(model, state).updateCoefficientsAndField(rng),
        Part.COEFFICIENTS,
        Part.EFFECTS,
        Part.FIELD);
  }

  @LongTest
  @Test
  void stickSteps() {
    checkWithoutData(
        STICKS, (model, state, rng) -> sticks(model, state).updateSticks(rng), Part.STICKS);
    checkWithoutData(
        STICKS, (model, state, rng) -> sticks(model, state).updateBandwidth(rng), Part.BANDWIDTH);
    checkWithoutData(
        STICKS,
        (model, state, rng) -> {
          StickSteps steps = sticks(model, state);
          IntStream.range(0, 3).forEach(i -> steps.swapWithNext(rng.index(3), rng));
        },
        Part.STICK_ORDER);
  }

  /** The mass's step has no constant to break, so its twin sees wrong shares. */
  @Test
  void massOfSticks() {
    Tiny tiny = STICKS.with(Tiny.LEARNED_MASS);
    DoubleFunction<Function<Rng, Invariance.Trial>> withPower =
        power ->
            rng -> {
              var truth = new Simulated(tiny.model(), rng);
              double[] shares = truth.state.sticks.shares;
              double[] kept = shares.clone();
              StickSteps steps = sticks(truth.model, truth.state);
              Runnable step =
                  () -> {
                    Arrays.setAll(shares, k -> Math.pow(kept[k], power));
                    steps.updateMass(rng);
                    Arrays.setAll(shares, k -> kept[k]);
                  };
              return new Invariance.Trial(
                  step,
                  () ->
                      new double[] {
                        truth.state.logMass, truth.state.logMass + Math.log(-Math.log1p(-shares[0]))
                      });
            };
    Invariance.check(withPower.apply(1), withPower.apply(2));
  }

  @LongTest
  @Test
  void stepsThatMeetHiddenNodes() {
    Tiny tiny = Tiny.of(Kind.AUXILIARY, Scope.BYM2, 1, 2);
    checkMarginal(
        tiny,
        (model, state, rng) -> {
          Clustering clustering = labelSampler(model, state).clustering();
          clustering.likelihood().freeLatent(rng);
          new SiteMoves(clustering).sweep(model.labels().nearby(), rng);
        },
        Part.LABELS);
    checkWithoutData(
        tiny,
        (model, state, rng) -> new TranslationStep(state, process(state)).update(rng),
        Part.EFFECTS,
        Part.FIELD);
  }

  private static StickSteps sticks(PartitionModel model, PartitionState state) {
    var sampler = model.labels().labelSampler(state, ClusterScore.flat(state.partition));
    return ((StickBreaking) sampler).steps();
  }

  private static void coefficients(PartitionModel model, PartitionState state, Rng rng) {
    new RegressionSteps(state).updateCoefficients(rng);
  }

  private static LocalSteps local(PartitionModel model, PartitionState state) {
    Evidence evidence = model.evidence(state);
    evidence.refresh();
    return new LocalSteps(state, evidence);
  }
}
