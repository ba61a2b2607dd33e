package spatlatent.model.partition.steps;

import static spatlatent.mcmc.Entry.draw;
import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;

import spatlatent.mcmc.Condition;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.observation.Measurement;

/** The part of a sweep that inexact outcomes add: their true values, and steps that hold errors. */
final class MeasuredPlan {
  private final PartitionSteps steps;
  private final MeasuredSteps measured;
  private final PartitionState state;
  private final Sweeps sweeps;
  private final Thresholds thresholds;
  private final ErrorInformation information;

  MeasuredPlan(PartitionSteps steps, Sweeps sweeps, Thresholds thresholds) {
    this.sweeps = sweeps;
    this.thresholds = thresholds;
    information = new ErrorInformation(steps.state());
    this.steps = steps;
    measured = steps.measured().orElseThrow();
    state = steps.state();
  }

  Condition hasErrors() {
    return new Condition(state.data.family.hasErrors(), "errors beneath the outcomes");
  }

  /** Takes the labels' steps given the true values. */
  Entry centred(Entry labels) {
    return labels.times(() -> turns(information.share())).when(hasErrors());
  }

  private int turns(double share) {
    return sweeps.isLast() || !thresholds.isUnder(Threshold.EXPLAINED_ERRORS, share) ? 1 : 0;
  }

  /** Takes the labels' steps under {@link MeasuredSteps#labels}. */
  Entry around(Entry labels) {
    boolean inexact = !state.data.measurements.stream().allMatch(Measurement::isPlain);
    return group(
        kernel(
                "true values",
                "the outcomes' true values",
                () -> measured.outcomes()::updateTrueValues)
            .when(hasErrors()),
        kernel(
                "error information",
                "nothing: it tells which steps suit the labels",
                () -> information)
            .when(hasErrors()),
        held(labels.times(() -> turns(1 - information.share())))
            .when(inexact, "counts or known errors"));
  }

  private Entry held(Entry labels) {
    HeldRegressionSteps regression = measured.regression();
    boolean hasEffects = state.data.effects() > 0;
    return group(
        draw(
            "holding",
            "nothing: it lets the true values follow their means",
            rng -> measured.errors().hold()),
        group(
                draw("totals", "nothing: it sums each cluster's rows", measured::refreshScores),
                labels)
            .when(state.processes.isShared(), "no field in each cluster"),
        draw(
                "intercepts",
                "each cluster's, afresh",
                rng -> measured.counts().orElseThrow().drawIntercepts(rng))
            .when(
                measured.counts().isPresent(), "one count, and clusters that differ in intercept"),
        kernel("held effects", "each cluster's coefficients", () -> regression::updateEffects)
            .when(measured.counts().isEmpty() && hasEffects, "other local terms or outcomes"),
        kernel("held coefficients", "all the coefficients", () -> regression::shiftCoefficients)
            .when(state.data.terms > 0, "any term"),
        draw("held scales", "Sigma, with the errors", regression::rescaleErrors)
            .when(hasErrors())
            .when(state.errors.isShared(), "one Sigma"),
        group(
                draw(
                    "mean coefficients",
                    "mu0, given the clusters'",
                    regression::updateMeanCoefficients),
                draw("spread", "T", steps.regression().orElseThrow()::updateBetweenCovariance))
            .when(hasErrors().otherwise("no errors"))
            .when(hasEffects, "local terms"),
        draw("release", "nothing: it sets the true values from the errors", rng -> release()));
  }

  /** The other steps' prior has not seen the labels move. */
  private void release() {
    measured.errors().release();
    steps.labels().clustering().prior().refresh();
  }
}
