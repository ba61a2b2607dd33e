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

  /** With these the complete rows fill more than one block. */
  private static final int COPIES = 80;

  private enum Rows {
    FEW,
    MANY,
    WEIGHTED
  }

  private MixtureScenarios() {}

  public static List<Scenario> all() {
    return List.of(
        of("full", Specs.FULL, Rows.FEW),
        of("default priors", Specs.HUANG_WAND, Rows.FEW, Threshold.THIN_AREA_ROWS),
        of("proper fields", Specs.PROPER_DIAGONAL, Rows.FEW),
        of("many rows", Specs.HUANG_WAND, Rows.MANY),
        of("BYM2 and Leroux fields", Specs.BYM2_AND_LEROUX, Rows.FEW),
        of("a process", Specs.PROCESS, Rows.FEW),
        of("no fields", Specs.NO_FIELDS, Rows.FEW),
        of("one component", Specs.ONE_COMPONENT, Rows.FEW, Threshold.CARRIED_SCALES),
        of("one component, BYM2, groups and limits", Specs.LONE_BYM2, Rows.FEW),
        of("one weighted component", Specs.ONE_COMPONENT, Rows.WEIGHTED),
        of("a factor", Specs.WITH_INDICATOR, Rows.FEW),
        of("independent means", Specs.INDEPENDENT_MEANS, Rows.FEW),
        of("skew t", Specs.SKEW_T, Rows.FEW),
        of("skew normal", Specs.SKEW_NORMAL_DIAGONAL, Rows.FEW),
        of("varying slopes and offsets", Specs.VARYING, Rows.FEW),
        of("sparse", Specs.SPARSE, Rows.FEW),
        of("sparse t", Specs.SPARSE_T, Rows.FEW),
        of("nested groups", Specs.NESTED, Rows.FEW),
        of("crossed groups and limits", Specs.CROSSED_CENSORED, Rows.FEW),
        of("t with limits", Specs.CENSORED_T, Rows.FEW),
        of("skew t with limits", Specs.CENSORED_SKEW_T, Rows.FEW),
        of("sparse groups", Specs.SPARSE_GROUPS, Rows.FEW),
        of("weighted sparse groups", Specs.SPARSE_GROUPS, Rows.WEIGHTED),
        of("counts", Specs.COUNTS, Rows.FEW),
        of("counts, overdispersed", Specs.OVERDISPERSED, Rows.FEW),
        of("counts under BYM2", Specs.DISEASE_MAP, Rows.FEW),
        of("counts, weighted", Specs.TWO_MAPS, Rows.WEIGHTED),
        of("counts of 0 or 1, and known errors", Specs.BINARY_AND_ESTIMATE, Rows.FEW),
        of("weighted", Specs.PROPER_DIAGONAL, Rows.WEIGHTED),
        of("weighted groups", Specs.NESTED, Rows.WEIGHTED));
  }

  /** Under weights, the broken likelihood counts each row too often. */
  private static Scenario of(String name, MixtureSpec spec, Rows rows, Threshold... switches) {
    return new Scenario(
        "mixture: " + name,
        (thresholds, fault, rng) -> {
          var chain = new AtTruth(spec, fault == Fault.PRIOR ? WRONG : 1, rng);
          boolean weighted = rows == Rows.WEIGHTED;
          if (rows == Rows.MANY) {
            chain.simulated.addRows(COPIES, rng);
          }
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
