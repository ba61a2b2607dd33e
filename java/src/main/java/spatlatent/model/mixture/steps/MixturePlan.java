package spatlatent.model.mixture.steps;

import static spatlatent.mcmc.Entry.draw;
import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;
import static spatlatent.mcmc.Entry.shared;

import java.util.function.Supplier;
import spatlatent.latent.CarriedScaleStep;
import spatlatent.mcmc.Condition;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Plan;
import spatlatent.model.mixture.data.MixtureData;

/**
 * An iteration of the spatial mixture. Gibbs sweeps move the fields' covariances well but crawl
 * when components overlap; a Hamiltonian step with the labels summed out does the opposite.
 */
public final class MixturePlan {

  private MixturePlan() {}

  public static Plan of(MixtureSteps steps) {
    var carried =
        new Condition(
            steps.carried().isPresent(), "one component, with counts or few rows in an area");
    return Plan.of(
        alternating(steps).when(carried.otherwise("no carried scales")),
        carried(steps).when(carried));
  }

  private static Entry carried(MixtureSteps steps) {
    Supplier<CarriedScaleStep> own = steps.carried()::orElseThrow;
    return group(
        shared(
            steps.state().layout()::mainValues,
            kernel("carried scales", "all the covariances and dependences, with the effects", own)
                .inEveryCycle(),
            kernel("effects", "the coefficients and all effects", () -> own.get().effects())
                .inEveryIteration()),
        labels(steps));
  }

  private static Entry alternating(MixtureSteps steps) {
    MixtureData data = steps.data();
    var unequal = new Condition(data.weights().unequal(), "unequal weights");
    Condition equal = unequal.otherwise("equal weights");
    var byArea =
        new Condition(
            steps.reflection().isPresent(), "several components with a field in the means");
    return shared(
        steps.state().layout()::mainValues,
        sweep(steps).inEveryCycle().when(equal),
        steps.mixing().expansion().when(equal),
        // The labels then serve only to record the components' sizes.
        group(labels(steps), covariances(steps), steps.mixing().withoutLabels(steps.mixture()))
            .inEveryCycle()
            .when(unequal),
        kernel(
                "reflection",
                "the components' order in single areas",
                steps.reflection()::orElseThrow)
            .when(byArea),
        kernel(
                "area jumps",
                "single areas, between the modes that warm-up found",
                steps.areaJumps()::orElseThrow)
            .when(byArea),
        kernel("swap", "how components pair across a factor's levels", steps.swap()::orElseThrow)
            .when(
                steps.swap().isPresent(), "several components, a factor and no field in the means"),
        joint(steps),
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

  private static Entry joint(MixtureSteps steps) {
    Entry joint =
        kernel(
            "joint", "all but the fields' covariances, with the labels summed out", steps::joint);
    return steps.prior().components() > 1 ? joint.inEveryIteration() : joint;
  }

  private static Entry labels(MixtureSteps steps) {
    return draw(
        "labels", "the rows' components, and any unobserved outcomes", steps.labels()::draw);
  }

  private static Entry covariances(MixtureSteps steps) {
    return draw("covariances", "the fields' covariances and dependences", steps::updateScales);
  }
}
