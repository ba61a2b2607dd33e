package spatlatent.model.partition;

import java.util.ArrayList;
import java.util.List;
import spatlatent.math.NamedArrays;
import spatlatent.mcmc.Threshold;
import spatlatent.model.partition.labels.MassPrior;
import spatlatent.model.partition.labels.MassStep;
import spatlatent.model.partition.parameters.PartitionSpec.Kind;
import spatlatent.model.partition.steps.GlobalSteps;
import spatlatent.model.partition.steps.PartitionSteps;
import spatlatent.testing.Recorded;
import spatlatent.testing.Scenario;

/** The models on which the partition model's plan is proved whole. */
public final class PartitionScenarios {
  private static final MassPrior MASS = ExactMass.of(Kind.AUXILIARY).prior(1, 1);

  private PartitionScenarios() {}

  public static List<Scenario> all() {
    return List.of(
        of(
            "a learned mass",
            Tiny.of(Kind.AUXILIARY, Scope.NONE, 1, 2).with(Tiny.LEARNED_MASS).withTwoSweeps()),
        of(
            "own errors",
            Tiny.of(Kind.AUXILIARY, Scope.NONE, 2, 1).with(0, true).with(Tiny.HUANG_WAND)),
        of(
            "a process",
            Tiny.of(Kind.AUXILIARY, Scope.GLOBAL, 2, 1).with(Tiny.EVERY_OUTCOME).withTwoSweeps(),
            Threshold.ADEQUATE_GUIDANCE),
        of("sticks with own processes", Tiny.of(Kind.STICK_BREAKING, Scope.CLUSTER, 2, 1)),
        of(
            "sticks with own errors and a learned mass",
            Tiny.of(Kind.STICK_BREAKING, Scope.NONE, 1, 1).with(0, true).with(Tiny.LEARNED_MASS)),
        of(
            "regions, a CAR and many rows",
            Tiny.of(Kind.REGIONS, Scope.CAR, 1, 1).with(Tiny.MANY_ROWS)),
        of("BYM2", Tiny.of(Kind.AUXILIARY, Scope.BYM2, 2, 1).with(Tiny.EVERY_OUTCOME)),
        of("regions with own errors", Tiny.of(Kind.REGIONS, Scope.GLOBAL, 1, 1).with(2, true)),
        of(
            "counts in regions of a minimum",
            Tiny.of(Kind.REGIONS, Scope.NONE, 1, 1)
                .with(Tiny.MINIMUM)
                .recordedAs(Recorded.POISSON)
                .withTwoSweeps(),
            Threshold.EXPLAINED_ERRORS),
        of(
            "counts, a process and covariates",
            Tiny.of(Kind.AUXILIARY, Scope.GLOBAL, 1, 1)
                .with(Tiny.SIMILARITY)
                .recordedAs(Recorded.BINOMIAL)),
        of(
            "counts, suppressed, with own errors and slopes",
            Tiny.of(Kind.AUXILIARY, Scope.NONE, 2, 2)
                .with(0, true)
                .recordedAs(Recorded.SUPPRESSED, Recorded.CENSORED)),
        of(
            "counts of 0 or 1, and known errors",
            Tiny.of(Kind.STICK_BREAKING, Scope.NONE, 2, 1)
                .with(Tiny.UNIT_VARIANCE)
                .recordedAs(Recorded.PROBIT, Recorded.KNOWN_ERROR)),
        of(
            "counts without errors",
            Tiny.of(Kind.AUXILIARY, Scope.NONE, 1, 1)
                .with(Tiny.NO_ERRORS)
                .recordedAs(Recorded.BINOMIAL)),
        of("one cluster", Tiny.of(Kind.NONE, Scope.INDEPENDENT, 1, 0)));
  }

  private static Scenario of(String name, Tiny tiny, Threshold... switches) {
    return new Scenario(
        "partition: " + name,
        (thresholds, fault, rng) -> {
          var twin = new Twin(tiny, fault, rng);
          var chain = new PartitionChain(twin.model, steps(twin), thresholds, rng);
          return new Scenario.Subject(twin.trial(chain::step, false, claim(twin)), chain::plan);
        },
        switches);
  }

  /** They have the exact table of any mass, and a guided step of middling acceptance. */
  private static PartitionSteps steps(Twin twin) {
    PartitionSteps steps = twin.model.steps(twin.state);
    var tuning = new NamedArrays();
    tuning.put("acceptance", 0.2);
    steps.global().map(GlobalSteps::processes).orElse(List.of()).stream()
        .flatMap(own -> own.guided().stream())
        .forEach(guided -> guided.restoreTuning(tuning));
    return new PartitionSteps(
        steps.state(),
        steps.evidence(),
        steps.labels(),
        steps
            .mass()
            .map(own -> new MassStep(twin.state, steps.labels().clustering().prior(), () -> MASS)),
        steps.regression(),
        steps.global(),
        steps.local(),
        steps.measured());
  }

  private static List<Part> claim(Twin twin) {
    List<Part> parts =
        new ArrayList<>(
            List.of(Part.COEFFICIENTS, Part.EFFECTS, Part.SPREAD, Part.FIELD, Part.LOADINGS));
    parts.add(
        twin.state.prior.process().field().hasParameter()
            ? Part.PROCESSES
            : Part.PROCESS_VARIANCES);
    if (twin.state.data.family.hasErrors()) {
      parts.add(Part.ERRORS);
    }
    if (twin.model.spec().partition() != Kind.NONE) {
      parts.add(Part.LABELS);
    }
    if (twin.state.sticks.count() > 0) {
      parts.addAll(List.of(Part.STICKS, Part.BANDWIDTH));
    }
    if (twin.state.learnsMass) {
      parts.add(Part.MASS);
    }
    return parts;
  }
}
