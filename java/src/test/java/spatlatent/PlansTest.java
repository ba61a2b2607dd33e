package spatlatent;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.math.Rng;
import spatlatent.mcmc.KernelRecord;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.factor.FactorScenarios;
import spatlatent.model.mixture.MixtureScenarios;
import spatlatent.model.outcome.OutcomeScenarios;
import spatlatent.model.partition.PartitionScenarios;
import spatlatent.model.survey.SurveyScenarios;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance;
import spatlatent.testing.LongTest;
import spatlatent.testing.Scenario;

/** Proves every model's plan whole, with each switch forced both ways. */
class PlansTest {
  /** Enough for a kernel of a low rate to have its turn. */
  private static final int ITERATIONS = 40;

  private static final Map<String, List<Scenario>> MODELS =
      Map.of(
          "mixture", MixtureScenarios.all(),
          "factor", FactorScenarios.all(),
          "partition", PartitionScenarios.all(),
          "survey", SurveyScenarios.all(),
          "outcome", OutcomeScenarios.all());

  static Stream<String> models() {
    return MODELS.keySet().stream().sorted();
  }

  /** Maven's -Dscenario=text keeps those whose names hold the text. */
  static Stream<Scenario> scenarios() {
    String wanted = System.getProperty("scenario", "");
    return models()
        .flatMap(model -> MODELS.get(model).stream())
        .filter(scenario -> scenario.name().contains(wanted));
  }

  static Stream<Scenario> withSwitches() {
    return scenarios().filter(scenario -> !scenario.switches().isEmpty());
  }

  private static List<Thresholds> bothWays(Threshold threshold) {
    return List.of(
        Thresholds.USUAL.with(threshold, 0),
        Thresholds.USUAL.with(threshold, Double.POSITIVE_INFINITY));
  }

  /** Returns the settings to prove, without those that give the same draws as another. */
  private static List<Thresholds> settings(Scenario scenario) {
    Stream<Thresholds> all =
        scenario.switches().isEmpty()
            ? Stream.of(Thresholds.USUAL)
            : scenario.switches().stream().flatMap(threshold -> bothWays(threshold).stream());
    return List.copyOf(
        all.collect(Collectors.toMap(own -> draws(scenario, own), own -> own, (a, b) -> a))
            .values());
  }

  private static Scenario.Subject run(Scenario scenario, Thresholds thresholds, int seed) {
    Scenario.Subject subject = scenario.simulator().draw(thresholds, Fault.NONE, new Rng(seed, 0));
    IntStream.range(0, ITERATIONS).forEach(i -> subject.trial().step().run());
    return subject;
  }

  private static List<String> draws(Scenario scenario, Thresholds thresholds) {
    return IntStream.range(0, 3)
        .mapToObj(
            seed -> Arrays.toString(run(scenario, thresholds, seed).trial().statistics().get()))
        .toList();
  }

  @LongTest
  @ParameterizedTest
  @MethodSource("scenarios")
  void anIterationIsInvariant(Scenario scenario) {
    for (Thresholds thresholds : settings(scenario)) {
      Invariance.checkWithFaults(
          fault -> rng -> scenario.simulator().draw(thresholds, fault, rng).trial());
    }
  }

  @ParameterizedTest
  @MethodSource("withSwitches")
  void eachSwitchChangesTheDraws(Scenario scenario) {
    for (Threshold threshold : scenario.switches()) {
      List<Thresholds> ways = bothWays(threshold);
      assertFalse(
          draws(scenario, ways.get(0)).equals(draws(scenario, ways.get(1))), threshold.name());
    }
  }

  @Test
  void everySwitchIsForcedSomewhere() {
    List<Threshold> forced = scenarios().flatMap(own -> own.switches().stream()).toList();
    assertEquals(
        List.of(), Arrays.stream(Threshold.values()).filter(own -> !forced.contains(own)).toList());
  }

  @ParameterizedTest
  @MethodSource("models")
  void everyKernelRunsSomewhere(String model) {
    Map<String, Long> runs =
        MODELS.get(model).stream()
            .flatMap(scenario -> settings(scenario).stream().map(own -> run(scenario, own, 0)))
            .flatMap(subject -> subject.plan().get().takeRecords().stream())
            .collect(Collectors.toMap(KernelRecord::kernel, KernelRecord::runs, Long::sum));
    assertFalse(runs.isEmpty());
    assertEquals(List.of(), runs.keySet().stream().filter(name -> runs.get(name) == 0).toList());
  }
}
