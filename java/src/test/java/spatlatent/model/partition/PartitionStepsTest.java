package spatlatent.model.partition;

import static spatlatent.model.partition.StepChecks.check;
import static spatlatent.model.partition.StepChecks.checkMarginal;
import static spatlatent.model.partition.StepChecks.labelSampler;
import static spatlatent.model.partition.StepChecks.process;

import java.nio.DoubleBuffer;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.model.partition.StepChecks.Step;
import spatlatent.model.partition.labels.StickSteps;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionSpec.Kind;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.steps.CoregionalisationSteps;
import spatlatent.model.partition.steps.ExchangeStep;
import spatlatent.model.partition.steps.LocalSteps;
import spatlatent.model.partition.steps.ProcessStep;
import spatlatent.model.partition.steps.RegressionSteps;
import spatlatent.model.partition.steps.RotationStep;
import spatlatent.model.partition.steps.TranslationStep;
import spatlatent.model.partition.steps.WaveletLikelihood;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.SiteMoves;
import spatlatent.partitions.SplitMerge;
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
    Step step = (model, state, rng) -> new RegressionSteps(state).update(true, rng);
    check(withEveryOutcome(PLAIN), false, step, Part.ERRORS);
    check(withHuangWand(PLAIN), false, step, Part.ERRORS);
  }

  private static DoubleFunction<PartitionModel> withEveryOutcome(Tiny tiny) {
    return distortion -> {
      NamedArrays arrays = tiny.arrays(distortion);
      arrays.put("outcomes", new double[tiny.outcomes() * Tiny.SITE.length]);
      return new PartitionModel(tiny.spec(), arrays);
    };
  }

  @Test
  void spreadStep() {
    check(
        PLAIN,
        (model, state, rng) -> new RegressionSteps(state).updateBetweenCovariance(rng),
        Part.SPREAD);
  }

  @Test
  void uniformDeviations() {
    Tiny tiny = Tiny.of(Kind.AUXILIARY, Scope.NONE, 1, 2);
    DoubleFunction<PartitionModel> models =
        distortion -> {
          NamedArrays arrays = tiny.arrays(distortion);
          arrays.put("spreadUpper", 1.5 * distortion);
          arrays.put("errorUpper", distortion);
          return new PartitionModel(tiny.spec(), arrays);
        };
    check(
        models,
        false,
        (model, state, rng) -> new RegressionSteps(state).update(true, rng),
        Part.COEFFICIENTS,
        Part.EFFECTS,
        Part.SPREAD,
        Part.ERRORS);
  }

  @LongTest
  @Test
  void errorStepsWhenTheScaleHasAPrior() {
    check(
        withHuangWand(PLAIN.with(0, true)),
        false,
        (model, state, rng) -> new RegressionSteps(state).updateErrors(rng),
        Part.ERRORS);
    check(
        withHuangWand(LOCAL),
        true,
        (model, state, rng) -> local(state).rescaleErrors(rng),
        Part.ERRORS);
    check(withHuangWand(GLOBAL), false, processes(GLOBAL), Part.PROCESSES, Part.ERRORS, Part.FIELD);
    check(
        withHuangWand(Tiny.of(Kind.AUXILIARY, Scope.NONE, 2, 1).with(0, true)),
        true,
        (model, state, rng) -> labelSampler(model, state).sweep(rng),
        Part.LABELS,
        Part.ERRORS);
  }

  private static DoubleFunction<PartitionModel> withHuangWand(Tiny tiny) {
    return distortion -> {
      NamedArrays arrays = tiny.arrays(distortion);
      arrays.put("errorFloor", 0.2 * distortion, 0.1 * distortion);
      return new PartitionModel(tiny.spec(), arrays);
    };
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
  void processStep(int neighbours, boolean clusterErrors) {
    Tiny tiny = GLOBAL.with(neighbours, clusterErrors);
    check(tiny, processes(tiny), Part.PROCESSES, Part.ERRORS, Part.FIELD);
  }

  @LongTest
  @Test
  void processStepWithIndependentEffects() {
    Tiny tiny = Tiny.of(Kind.AUXILIARY, Scope.INDEPENDENT, 2, 2);
    check(tiny, processes(tiny), Part.PROCESS_VARIANCES, Part.ERRORS, Part.FIELD);
  }

  @Test
  void processStepBySurrogateAlone() {
    check(GLOBAL, processes(GLOBAL, true), Part.PROCESSES, Part.ERRORS, Part.FIELD);
  }

  @Test
  void loadingWithAProcessIntegratedOut() {
    check(
        withEveryOutcome(GLOBAL),
        false,
        processes(GLOBAL, true),
        Part.LOADINGS,
        Part.PROCESSES,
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
          new ExchangeStep(state, process).update(rng);
          new TranslationStep(state, process).update(rng);
        },
        Part.PROCESSES,
        Part.FIELD);
  }

  private static Step processes(Tiny tiny) {
    return processes(tiny, false);
  }

  private static Step processes(Tiny tiny, boolean surrogateAlone) {
    double[] elsewhere = Simulated.drawOf(new Simulated(tiny.model(), new Rng(-1, 0)).state);
    return (model, state, rng) -> {
      double[] current = Simulated.drawOf(state);
      GlobalProcess process = process(state);
      var wavelets = new WaveletLikelihood(state.data, state.prior.process().field());
      var step = new ProcessStep(state, process, rng.index(2), wavelets);
      // The proposal must not be centred on the state that is tested.
      state.read(DoubleBuffer.wrap(elsewhere));
      step.start();
      var tuning = new NamedArrays();
      step.saveTuning(tuning);
      tuning.put("surrogate.adequate", surrogateAlone ? 1 : 0);
      step.restoreTuning(tuning);
      state.read(DoubleBuffer.wrap(current));
      IntStream.range(0, surrogateAlone ? 1 : 2).forEach(i -> step.update(rng));
    };
  }

  @Test
  void translationStep() {
    check(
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
    check(
        GLOBAL,
        (model, state, rng) ->
            new CoregionalisationSteps(state, process(state)).givenField(0, 1, rng),
        Part.LOADINGS);
  }

  @LongTest
  @Test
  void stepsOfProcessesByCluster() {
    checkMarginal(LOCAL, (model, state, rng) -> local(state).updateProcesses(rng), Part.PROCESSES);
    checkMarginal(LOCAL, (model, state, rng) -> local(state).rescaleErrors(rng), Part.ERRORS);
    checkMarginal(
        LOCAL, (model, state, rng) -> local(state).updateCoregionalisation(rng), Part.LOADINGS);
    check(
        LOCAL,
        (model, state, rng) -> local(state).updateCoefficientsAndField(rng),
        Part.COEFFICIENTS,
        Part.EFFECTS,
        Part.FIELD);
  }

  @LongTest
  @Test
  void stickSteps() {
    NamedArrays constants = STICKS.arrays(1).within("partition");
    check(
        STICKS,
        (model, state, rng) -> new StickSteps(state, constants).updateStick(rng.index(4), rng),
        Part.STICKS);
    check(
        STICKS,
        (model, state, rng) -> new StickSteps(state, constants).updateBandwidth(rng),
        Part.BANDWIDTH);
    check(
        STICKS,
        (model, state, rng) -> {
          var steps = new StickSteps(state, constants);
          IntStream.range(0, 3).forEach(i -> steps.swapWithNext(rng.index(3), rng));
        },
        Part.STICK_ORDER);
    checkMarginal(
        STICKS.with(0, true),
        (model, state, rng) -> labelSampler(model, state).sweep(rng),
        Part.LABELS);
  }

  private static void coefficients(PartitionModel model, PartitionState state, Rng rng) {
    new RegressionSteps(state).updateCoefficients(rng);
  }

  private static LocalSteps local(PartitionState state) {
    var steps = new LocalSteps(state);
    steps.evidence().refresh();
    return steps;
  }
}
