package spatlatent.model.mixture;

import java.util.List;
import spatlatent.mcmc.Threshold;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance.Trial;
import spatlatent.testing.Scenario;

/** The models on which the spatial mixture's plan is proved whole. */
public final class MixtureScenarios {
  private static final double WRONG = 2.5;

  private MixtureScenarios() {}

  public static List<Scenario> all() {
    return List.of(
        of("full", Simulated.FULL, false),
        of(
            "default priors",
            Simulated.HUANG_WAND,
            false,
            Threshold.THIN_AREA_ROWS,
            Threshold.MODE_CHANGE_ROWS),
        of("proper fields", Simulated.PROPER_DIAGONAL, false),
        of("no fields", Simulated.NO_FIELDS, false),
        of("one component", Simulated.ONE_COMPONENT, false),
        of("a factor", Simulated.WITH_INDICATOR, false),
        of("independent means", Simulated.INDEPENDENT_MEANS, false),
        of("skew t", Simulated.SKEW_T, false),
        of("skew normal", Simulated.SKEW_NORMAL_DIAGONAL, false),
        of("varying slopes and offsets", Simulated.VARYING, false),
        of("sparse", Simulated.SPARSE, false),
        of("sparse t", Simulated.SPARSE_T, false),
        of("nested groups", Simulated.NESTED, false),
        of("crossed groups and limits", Simulated.CROSSED_CENSORED, false),
        of("t with limits", Simulated.CENSORED_T, false),
        of("skew t with limits", Simulated.CENSORED_SKEW_T, false),
        of("sparse groups", Simulated.SPARSE_GROUPS, false),
        of("weighted sparse groups", Simulated.SPARSE_GROUPS, true),
        of("weighted", Simulated.FULL, true),
        of("weighted proper fields", Simulated.PROPER_DIAGONAL, true),
        of("weighted groups", Simulated.NESTED, true));
  }

  /** Under weights, the broken likelihood counts each row too often. */
  private static Scenario of(
      String name, MixtureSpec spec, boolean weighted, Threshold... switches) {
    return new Scenario(
        "mixture: " + name,
        (thresholds, fault, rng) -> {
          var chain = new AtTruth(spec, fault == Fault.PRIOR ? WRONG : 1, rng);
          double likelihood = fault == Fault.LIKELIHOOD ? WRONG : 1;
          chain.thresholds = thresholds;
          chain.splitWeight = weighted ? likelihood : 0;
          chain.outcomeFactor = weighted ? 1 : likelihood;
          return new Scenario.Subject(
              new Trial(
                  () -> chain.tunedPlan().step(rng),
                  () -> chain.statistics(false),
                  out -> MixtureClaims.everything(chain.steps(), out)),
              chain::tunedPlan);
        },
        switches);
  }
}
