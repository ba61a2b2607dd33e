package spatlatent.model.mixture.steps;

import static spatlatent.mcmc.Entry.draw;
import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;

import spatlatent.mcmc.Condition;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Threshold;
import spatlatent.model.mixture.data.MixtureData;

/**
 * An iteration of the spatial mixture. Gibbs sweeps move the fields' covariances well but crawl
 * when components overlap; a Hamiltonian step with the labels summed out does the opposite.
 */
public final class MixturePlan {
  /** This many Gibbs sweeps cost about as much as the Hamiltonian step beside them. */
  private static final int SWEEPS = 3;

  /** A Hamiltonian step whose metric is costly keeps that balance at this rate. */
  private static final double COSTLY_METRIC_RATE = 0.25;

  private MixturePlan() {}

  public static Plan of(MixtureSteps steps) {
    MixtureData data = steps.data();
    var unequal = new Condition(data.weights().unequal(), "unequal weights");
    Condition equal = unequal.otherwise("equal weights");
    return Plan.of(
        sweep(steps).times(steps.prior().isNormal() ? SWEEPS : 1).when(equal),
        steps.mixing().expansion().when(equal),
        // The labels then serve only to record the components' sizes.
        group(labels(steps), covariances(steps), steps.mixing().withoutLabels(steps.mixture()))
            .when(unequal),
        modeChanges(steps).atRate(steps.thresholds().of(Threshold.MODE_CHANGE_ROWS) / data.rows()),
        kernel("joint", "all but the fields' covariances, with the labels summed out", steps::joint)
            .atRateIf(steps.hasCostlyMetric(), COSTLY_METRIC_RATE),
        kernel("scales", "covariances with their fields", steps.scales()::orElseThrow)
            .when(steps.scales().isPresent(), "fields that have no Gibbs step"));
  }

  /** The labels, and then all that has a conjugate step given them, and the weights. */
  public static Entry sweep(MixtureSteps steps) {
    return group(
        labels(steps),
        draw("components", "each component, given its rows", steps::updateComponents),
        steps.mixing().givenLabels(steps.state().sizes()));
  }

  private static Entry labels(MixtureSteps steps) {
    return draw(
        "labels", "the rows' components, and any unobserved outcomes", steps.labels()::draw);
  }

  private static Entry covariances(MixtureSteps steps) {
    return draw("covariances", "the fields' covariances and dependences", steps::updateScales);
  }

  private static Entry modeChanges(MixtureSteps steps) {
    return group(
        kernel(
                "reflection",
                "the components' order in single areas",
                steps.reflection()::orElseThrow)
            .when(steps.reflection().isPresent(), "several components with a field in the means"),
        kernel("swap", "how components pair across a factor's levels", steps.swap()::orElseThrow)
            .when(
                steps.swap().isPresent(),
                "several components, a factor and no field in the means"));
  }
}
