package spatlatent.model.factor;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import spatlatent.layout.Layout;
import spatlatent.layout.StartingValues;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.ModeSample;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Thresholds;
import spatlatent.mcmc.TrialStarts;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.FieldTable;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.starts.SpatialStart;
import spatlatent.model.factor.steps.FactorSampler;

/**
 * A chain of the spatial factor model: its starts and its modes, around a {@link FactorSampler}.
 */
public final class FactorChain implements Chain {
  /** How far starts are scattered about a mode, on standardised indicators. */
  private static final double SCATTER = 0.1;

  /**
   * A spatial parameter or a correlation over time starts in the upper half of its range, below
   * this logit.
   */
  private static final double FURTHEST_START = 2;

  private final FactorPrior prior;
  private final FactorData data;
  private final Supplier<List<SpatialStart>> starts;
  private final FactorState state;
  private final FactorSampler sampler;
  private final Rng rng;
  private boolean fitted;

  FactorChain(
      FactorPrior prior,
      FactorData data,
      Supplier<List<SpatialStart>> starts,
      Supplier<FieldTable> table,
      Rng rng) {
    this.prior = prior;
    this.data = data;
    this.starts = starts;
    this.rng = rng;
    state = new FactorState(prior, data);
    sampler = new FactorSampler(prior, data, state, table, Thresholds.USUAL);
  }

  @Override
  public Layout layout() {
    return state.layout();
  }

  @Override
  public TrialStarts search() {
    var trials = new TrialStarts();
    for (SpatialStart start : starts.get()) {
      var mode = ModeSample.of(out -> describe(start.variances(), out));
      trials.add(
          new TrialStarts.Trial(start.score(), start.error(), mode, () -> settleNear(start)));
    }
    return trials;
  }

  @Override
  public void start(StartingValues given) {
    scatterAround(Collections.max(starts.get(), Comparator.comparingDouble(SpatialStart::score)));
    given.applyTo(layout());
    sampler.redraw(rng);
  }

  private void scatterAround(SpatialStart start) {
    Arrays.setAll(
        state.variances(),
        j -> start.variances()[j] + data.scale(j) * data.scale(j) * rng.uniform(0, SCATTER));
    for (int f = 0; f < prior.factors(); f++) {
      Factor factor = state.factors().get(f);
      double[] loadings = start.loadings()[f];
      Arrays.setAll(factor.loadings(), j -> loadings[j] + SCATTER * data.scale(j) * rng.normal());
      double logit = start.logits()[f];
      if (prior.field().hasParameter()) {
        factor.logit()[0] = Double.isNaN(logit) ? rng.uniform(0, FURTHEST_START) : logit;
      }
    }
    if (data.hasTimes()) {
      state.factors().forEach(own -> own.persistence()[0] = rng.uniform(0, FURTHEST_START));
      Arrays.setAll(state.persistences(), j -> rng.uniform(0, FURTHEST_START));
    }
  }

  private void settleNear(SpatialStart start) {
    scatterAround(start);
    sampler.settle(rng);
    fitted = true;
  }

  @Override
  public Plan plan() {
    return sampler.plan();
  }

  @Override
  public void step() {
    fitIfNeeded();
    sampler.step(rng);
  }

  private void fitIfNeeded() {
    if (!fitted) {
      sampler.fit(rng);
      fitted = true;
    }
  }

  @Override
  public void refresh() {
    sampler.refresh();
    fitted = false;
  }

  @Override
  public double modeScore() {
    return sampler.score();
  }

  @Override
  public void describeMode(DoubleConsumer out) {
    describe(state.variances(), out);
  }

  /** Modes differ in which indicators they explain. Each log is in its usual standard errors. */
  private void describe(double[] variances, DoubleConsumer out) {
    for (int j = 0; j < variances.length; j++) {
      out.accept(Math.sqrt(data.count(j) / 2) * Math.log(variances[j]));
    }
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("sampler", sampler);
  }

  @Override
  public void beginTuning() {
    fitIfNeeded();
    Chain.super.beginTuning();
  }

  @Override
  public void endTuning() {
    Chain.super.endTuning();
    sampler.completeDraw(rng);
  }

  @Override
  public void saveTuning(NamedArrays out) {
    fitIfNeeded();
    Chain.super.saveTuning(out);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    Chain.super.restoreTuning(in);
    fitted = true;
  }
}
