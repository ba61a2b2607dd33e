package spatlatent.model.factor.steps;

import java.util.List;
import java.util.function.BiConsumer;
import spatlatent.field.Precision;
import spatlatent.math.Rng;
import spatlatent.mcmc.CycleCount;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.CollapsedLikelihood;
import spatlatent.model.factor.likelihood.NonCentredDensity;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;

/**
 * Samples several factors, or one whose indicators are missing in different areas. The loadings and
 * variances take a {@link NonCentredStep}, an {@link ExpansionStep}, Gibbs steps and a {@link
 * RotationStep}. Then each factor in turn takes a {@link DependenceStep}. Where that mixes slowly,
 * the cheaper steps are repeated, with an {@link AreaGibbsStep} in place of the last.
 */
public final class SweepSampler implements FactorSampler {
  /** Sweeps that bring a scattered start near enough to its mode to set a mass matrix. */
  private static final int STARTING_SWEEPS = 6;

  /** So many cycles cost about as much as the other steps, beyond which the logits are slowest. */
  private static final int MOST_CYCLES = 6;

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final IndicatorSteps indicatorSteps;
  private final List<DependenceStep> logits;
  private final NonCentredStep nonCentred;
  private final CycleCount cycles;

  public SweepSampler(FactorPrior prior, FactorData data, FactorState state) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    indicatorSteps = new IndicatorSteps(prior, data, state);
    var likelihood = new CollapsedLikelihood(prior, data, state);
    logits =
        state.factors().stream()
            .map(factor -> new DependenceStep(prior, data, state, factor, likelihood))
            .toList();
    nonCentred = new NonCentredStep(prior, data, state, this::precisions);
    // Drawn true values mix more slowly than any of these steps.
    cycles = new CycleCount(data.hasTrueValues() ? 1 : MOST_CYCLES);
  }

  @Override
  public void redraw(Rng rng) {
    logits.forEach(step -> step.redraw(rng));
  }

  @Override
  public void fit() {
    nonCentred.fit();
  }

  @Override
  public void settle(Rng rng) {
    redraw(rng);
    for (int sweep = 0; sweep < STARTING_SWEEPS; sweep++) {
      stepCentred(rng);
    }
    fit();
  }

  @Override
  public void step(Rng rng) {
    nonCentred.step(rng);
    for (int cycle = 1; cycle < cycles.get(); cycle++) {
      updateGivenIndices(rng);
      new AreaGibbsStep(data, state).update(precisions(), rng);
    }
    stepCentred(rng);
    cycles.observe(() -> NonCentredDensity.coordinates(state));
  }

  private void updateGivenIndices(Rng rng) {
    ExpansionStep.expand(prior, data, state, precisions(), rng);
    indicatorSteps.updateRegressions(rng);
    indicatorSteps.updateVariances(rng);
  }

  private void stepCentred(Rng rng) {
    updateGivenIndices(rng);
    List<Precision> precisions = precisions();
    // Without a field every rotation is equally likely, and aligning the draws picks one.
    for (int f = 1; f < prior.factors() && prior.field().hasParameter(); f++) {
      for (int g = 0; g < f; g++) {
        RotationStep.rotate(
            state,
            state.factors().get(g),
            precisions.get(g),
            state.factors().get(f),
            precisions.get(f),
            rng);
      }
    }
    logits.forEach(step -> step.step(rng));
  }

  private List<Precision> precisions() {
    return logits.stream().map(DependenceStep::precision).toList();
  }

  @Override
  public double logDensity() {
    return logits.get(0).refresh();
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("nonCentred", nonCentred);
    action.accept("cycles", cycles);
    for (int f = 0; f < logits.size(); f++) {
      action.accept("logit" + f, logits.get(f));
    }
  }
}
