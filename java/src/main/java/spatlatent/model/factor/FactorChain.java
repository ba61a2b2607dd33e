package spatlatent.model.factor;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.Starts;
import spatlatent.model.factor.FactorState.Factor;

/** A chain of the spatial factor model. */
public final class FactorChain implements Chain {
  private static final int STARTING_SWEEPS = 6;

  /** Gibbs steps cost another factorisation, and add little where one step moves everything. */
  private static final double OPTIONAL_GIBBS_SHARE = 0.1;

  private final FactorPrior prior;
  private final FactorData data;
  private final Table principalLoadings;
  private final FactorState state;
  private final IndicatorSteps indicatorSteps;
  private final List<CollapsedStep> collapsed;
  private final Rng rng;
  private boolean fitted;

  FactorChain(FactorPrior prior, FactorData data, Table principalLoadings, Rng rng) {
    this.prior = prior;
    this.data = data;
    this.principalLoadings = principalLoadings;
    this.rng = rng;
    state = new FactorState(prior, data);
    indicatorSteps = new IndicatorSteps(prior, data, state);
    var likelihood = new CollapsedLikelihood(prior, data, state);
    collapsed =
        state.factors().stream()
            .map(f -> new CollapsedStep(prior, data, state, f, likelihood))
            .toList();
  }

  @Override
  public void start(double[] given) {
    Arrays.setAll(state.variances(), j -> data.scale(j) * data.scale(j) * rng.uniform(0.2, 0.8));
    for (int f = 0; f < prior.factors(); f++) {
      Factor factor = state.factors().get(f);
      int column = f;
      Arrays.setAll(
          factor.loadings(),
          j -> principalLoadings.get(j, column) + 0.1 * data.scale(j) * rng.normal());
      factor.position()[0] = prior.field().hasParameter() ? rng.uniform(0, 2) : 0;
    }
    state.read(DoubleBuffer.wrap(given));
    collapsed.forEach(step -> step.redraw(rng));
    if (!Starts.isFree(given)) {
      return;
    }
    for (int sweep = 0; sweep < STARTING_SWEEPS; sweep++) {
      updateGivenIndices();
      collapsed.forEach(step -> step.redraw(rng));
    }
    for (CollapsedStep step : collapsed) {
      step.fit();
      step.disperse(rng);
    }
    fitted = true;
  }

  @Override
  public void step() {
    fitIfNeeded();
    boolean gibbs = !collapsed.get(0).movesEveryLoading() || rng.uniform() < OPTIONAL_GIBBS_SHARE;
    if (gibbs) {
      updateGivenIndices();
    }
    for (CollapsedStep step : collapsed) {
      if (gibbs) {
        step.redraw(rng);
      }
      step.step(rng);
      if (!prior.field().hasParameter()) {
        // Without a field a step costs less than storing its draw.
        step.step(rng);
      }
    }
  }

  private void updateGivenIndices() {
    indicatorSteps.updateRegressions(rng);
    indicatorSteps.updateVariances(rng);
    // Without a field every rotation is equally likely, and R picks one afterwards.
    for (int f = 1; f < prior.factors() && prior.field().hasParameter(); f++) {
      for (int g = 0; g < f; g++) {
        RotationStep.rotate(
            state,
            state.factors().get(g),
            collapsed.get(g).precision(),
            state.factors().get(f),
            collapsed.get(f).precision(),
            rng);
      }
    }
  }

  private void fitIfNeeded() {
    if (!fitted) {
      collapsed.forEach(CollapsedStep::fit);
      fitted = true;
    }
  }

  @Override
  public void write(DoubleBuffer draw) {
    state.write(draw);
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
    collapsed.forEach(CollapsedStep::refresh);
    fitted = false;
  }

  /**
   * With several factors no density here has all the indices integrated out, so none is offered.
   */
  @Override
  public double modeScore() {
    return prior.factors() == 1 ? collapsed.get(0).logDensity() : 0;
  }

  @Override
  public void beginTuning() {
    fitIfNeeded();
    collapsed.forEach(step -> step.kernel().beginTuning());
  }

  @Override
  public void endTuning() {
    collapsed.forEach(step -> step.kernel().endTuning());
  }

  @Override
  public void saveTuning(NamedArrays out) {
    fitIfNeeded();
    for (int f = 0; f < collapsed.size(); f++) {
      collapsed.get(f).kernel().saveTuning(out.within("factor" + f));
    }
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    for (int f = 0; f < collapsed.size(); f++) {
      collapsed.get(f).kernel().restoreTuning(in.within("factor" + f));
    }
    fitted = true;
  }
}
