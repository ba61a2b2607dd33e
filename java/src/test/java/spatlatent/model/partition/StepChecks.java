package spatlatent.model.partition;

import java.util.List;
import java.util.function.Function;
import spatlatent.math.Rng;
import spatlatent.model.partition.labels.LabelSampler;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance;

/** Invariance tests of one step, with each {@link Twin} that it could tell from the truth. */
final class StepChecks {
  private StepChecks() {}

  @FunctionalInterface
  interface Step {
    void apply(PartitionModel model, PartitionState state, Rng rng);
  }

  static LabelSampler labelSampler(PartitionModel model, PartitionState state) {
    Evidence evidence = model.evidence(state);
    LabelSampler labelSampler = model.labels().labelSampler(state, evidence);
    evidence.refresh();
    labelSampler.clustering().prior().refresh();
    return labelSampler;
  }

  static GlobalProcess process(PartitionState state) {
    var process = new GlobalProcess(state);
    process.refresh();
    return process;
  }

  static void check(Tiny tiny, Step step, Part... claim) {
    Invariance.checkWithFaults(trials(tiny, false, step, claim));
  }

  /** For a step that leaves stale what it integrates out. */
  static void checkMarginal(Tiny tiny, Step step, Part... claim) {
    Invariance.checkWithFaults(trials(tiny, true, step, claim));
  }

  /** For a step that never sees the outcomes. */
  static void checkWithoutData(Tiny tiny, Step step, Part... claim) {
    var trials = trials(tiny, false, step, claim);
    Invariance.check(trials.apply(Fault.NONE), trials.apply(Fault.PRIOR));
  }

  private static Function<Fault, Function<Rng, Invariance.Trial>> trials(
      Tiny tiny, boolean marginal, Step step, Part... claim) {
    return fault ->
        rng -> {
          var twin = new Twin(tiny, fault, rng);
          return twin.trial(
              () -> step.apply(twin.model, twin.state, rng), marginal, List.of(claim));
        };
  }
}
