package spatlatent.model.factor;

import static spatlatent.mcmc.Threshold.ENOUGH_INFORMATION;
import static spatlatent.mcmc.Threshold.JOINT_INDICATORS_OVER_TIME;
import static spatlatent.mcmc.Threshold.LITTLE_MISSING;
import static spatlatent.model.factor.Observed.ONE_TIME;
import static spatlatent.model.factor.Observed.UNEVEN_GAPS;

import java.util.List;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.factor.Simulated.Gaps;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.steps.AtTruth;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance.Trial;
import spatlatent.testing.Scenario;

/** The models on which the factor model's plan is proved whole. */
public final class FactorScenarios {
  private FactorScenarios() {}

  public static List<Scenario> all() {
    return List.of(
        plain("one factor", Simulated.CAR, Gaps.AREA, 1),
        plain("a patchy process", Simulated.PROCESS, Gaps.PATCHY, 1),
        plain("two BYM2 factors", Simulated.TWO_BYM2, Gaps.PATCHY, 1),
        plain("two factors on many areas", Simulated.TWO_FACTORS, Gaps.PATCHY, 15),
        observed("counts", Simulated.INDEPENDENT, ONE_TIME),
        observed(
            "counts and two Leroux factors", Simulated.TWO_LEROUX, ONE_TIME, ENOUGH_INFORMATION),
        observed("times", Simulated.CAR, UNEVEN_GAPS, LITTLE_MISSING, JOINT_INDICATORS_OVER_TIME),
        observed("two BYM2 factors over time", Simulated.TWO_BYM2, UNEVEN_GAPS));
  }

  private static Scenario plain(String name, FactorSpec spec, Gaps gaps, int copies) {
    FactorPrior truth = Simulated.prior(spec, copies, Fault.NONE);
    FactorPrior wrong = Simulated.prior(spec, copies, Fault.PRIOR);
    return new Scenario(
        "factor: " + name,
        (thresholds, fault, rng) -> {
          var drawn = new Simulated(truth, gaps, fault, rng);
          var chain =
              new AtTruth(
                  fault == Fault.PRIOR ? wrong : truth, drawn.data, drawn.state, thresholds);
          return new Scenario.Subject(
              new Trial(() -> chain.iterate(rng), drawn::statistics), chain::plan);
        });
  }

  private static Scenario observed(
      String name, FactorSpec spec, double[] gaps, Threshold... switches) {
    FactorPrior truth = Observed.prior(spec, gaps, Fault.NONE);
    FactorPrior wrong = Observed.prior(spec, gaps, Fault.PRIOR);
    return new Scenario(
        "factor: " + name,
        (thresholds, fault, rng) -> {
          FactorPrior assumed = fault == Fault.PRIOR ? wrong : truth;
          var drawn = new Observed(truth, assumed, gaps, fault, rng);
          var chain =
              new AtTruth(assumed, drawn.data, drawn.state, lenient(thresholds), drawn.trueValues);
          return new Scenario.Subject(
              new Trial(
                  () -> chain.iterate(rng),
                  () -> drawn.statistics(chain.trueValues()),
                  out -> out.put(drawn.state.toArray()).put(chain.trueValues()[1])),
              chain::plan);
        },
        switches);
  }

  /** So much is missing from these data that the number of indicators would never matter. */
  private static Thresholds lenient(Thresholds thresholds) {
    return thresholds.of(LITTLE_MISSING) == 0
        ? thresholds
        : thresholds.with(LITTLE_MISSING, Double.POSITIVE_INFINITY);
  }
}
