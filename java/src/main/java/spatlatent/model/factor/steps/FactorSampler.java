package spatlatent.model.factor.steps;

import java.util.function.BiConsumer;
import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Thresholds;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.FieldTable;
import spatlatent.model.factor.likelihood.PointwiseDensities;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;

/** Brings a chain's state to its posterior, and then runs and tunes the {@link FactorPlan}. */
public final class FactorSampler implements Tunable {
  /** Sweeps that bring the true values and the errors' parameters into agreement. */
  private static final int TRUE_VALUE_SWEEPS = 8;

  /** Sweeps that bring a scattered start near enough to its mode to set a mass matrix. */
  private static final int INDEX_SWEEPS = 6;

  private final FactorSteps steps;
  private final PointwiseDensities densities;
  private Plan plan;

  /**
   * Takes the data, whose values must be this chain's own if it has true values.
   *
   * @param table is called only if the plan uses it
   */
  public FactorSampler(
      FactorPrior prior,
      FactorData data,
      FactorState state,
      Supplier<FieldTable> table,
      Thresholds thresholds) {
    steps = new FactorSteps(prior, data, state, table, thresholds);
    densities = new PointwiseDensities(prior, data, state);
    plan = new FactorPlan(steps).whole();
  }

  FactorSteps steps() {
    return steps;
  }

  public Plan plan() {
    return plan;
  }

  public void step(Rng rng) {
    plan.step(rng);
  }

  /** Takes up the state, after anything else has changed it. */
  public void refresh() {
    plan.refresh();
    steps.trueValues().forget();
  }

  /** Takes up the state and draws its indices, coefficients and true values. */
  public void redraw(Rng rng) {
    steps.trueValues().forget();
    steps.trueValues().standInEstimates();
    redrawIndices(rng);
    steps.trueValues().drawIfForgotten(rng);
  }

  private void redrawIndices(Rng rng) {
    steps.collapsed().forEach(step -> step.redraw(rng));
  }

  /** Fits the proposals to the mode nearest the state. */
  public void fit(Rng rng) {
    steps.trueValues().drawIfForgotten(rng);
    choosePlan();
    steps.collapsed().forEach(CollapsedStep::fit);
    steps.nonCentred().ifPresent(NonCentredStep::fit);
  }

  /** Moves from rough parameters to a random point around their mode, and fits the proposals. */
  public void settle(Rng rng) {
    if (steps.data().hasTrueValues()) {
      redraw(rng);
      Plan sweep = Plan.of(new FactorPlan(steps).givenIndex());
      for (int i = 0; i < TRUE_VALUE_SWEEPS; i++) {
        sweep.step(rng);
        redrawIndices(rng);
      }
      choosePlan();
    }
    if (steps.nonCentred().isPresent()) {
      redrawIndices(rng);
      Entry sweeps = new FactorPlan(steps).centredSweep().times(INDEX_SWEEPS);
      Plan.of(sweeps).step(rng);
      steps.nonCentred().orElseThrow().fit();
    }
    steps.collapsed().forEach(step -> step.settle(rng));
  }

  /** How much the observations leave unknown can be told only near a mode. */
  void choosePlan() {
    setJoint(FactorPlan.canBeJoint(steps) && FactorPlan.littleIsMissing(steps));
  }

  private void setJoint(boolean joint) {
    if (joint != steps.isJoint()) {
      steps.setJoint(joint);
      plan = new FactorPlan(steps).whole();
    }
  }

  /** Brings up to date whatever the steps of a round of warm-up have left out. */
  public void completeDraw(Rng rng) {
    steps.collapsed().forEach(step -> step.completeDraw(rng));
  }

  /**
   * Returns the log density with a lone factor's index and the coefficients integrated out. No
   * density here does that for several factors or for true values. The product of each cell's
   * density given the others then stands in, which is exact without a field or times.
   */
  public double score() {
    return steps.prior().factors() == 1 && !steps.data().hasTrueValues()
        ? steps.collapsed().get(0).logDensity()
        : densities.roughSum(j -> steps.trueValues().of(j).values());
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("plan", plan);
    action.accept("trueValues", steps.trueValues());
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("joint", steps.isJoint() ? 1 : 0);
    Tunable.super.saveTuning(out);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    setJoint(in.scalar("joint") == 1);
    Tunable.super.restoreTuning(in);
  }
}
