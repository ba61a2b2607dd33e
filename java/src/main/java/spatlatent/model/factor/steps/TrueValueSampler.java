package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import spatlatent.field.Precision;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.PointwiseDensities;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.time.TimeCoordinates;

/**
 * Samples indicators that are counts, have known errors or are observed over time. Given their true
 * values the model is one of plain indicators, which another sampler updates. This one draws those
 * values, and interweaves the steps that carry them along wherever the observations are weak.
 */
public final class TrueValueSampler implements FactorSampler {
  /** Sweeps that bring the true values and the errors' parameters into agreement. */
  private static final int STARTING_SWEEPS = 8;

  /**
   * From this share of missing information an indicator takes its {@link TrueValueSteps} in every
   * iteration. Below it they cost more than they gain, and are taken ever more seldom.
   */
  private static final double MUCH_MISSING = 0.7;

  /**
   * An index that keeps this share of its precision without the true values mixes well given them.
   */
  private static final double ENOUGH_INFORMATION = 0.6;

  /**
   * Over time, one proposal moves all the indicators' parameters only if their shares of missing
   * information sum to less than this. Each draw of weak true values puts its narrow target
   * somewhere else, and it would then hardly move even the exact indicators.
   */
  private static final double LITTLE_MISSING = 0.3;

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final List<TrueValueSteps> indicators;
  private final LevelTradeStep levelTrade;
  private final int[] inexact;
  private final List<Precision> precisions;
  private final PointwiseDensities densities;
  private final Rng chainRng;

  private FactorSampler plain;
  private boolean plainMovesAll;

  /** The share of iterations in which each indicator takes its steps. */
  private double[] shares;

  /** Whether the true values belong to another state. */
  private boolean stale = true;

  /**
   * Takes data whose values are this chain's own, and the generator to use where none is passed.
   */
  public TrueValueSampler(FactorPrior prior, FactorData data, FactorState state, Rng chainRng) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    this.chainRng = chainRng;
    plainMovesAll = !data.hasTimes() || prior.indicators() <= TimeCoordinates.MOST_INDICATORS;
    plain =
        data.hasTimes()
            ? new TimeSampler(prior, data, state, plainMovesAll)
            : new SweepSampler(prior, data, state);
    indicators =
        IntStream.range(0, prior.indicators())
            .mapToObj(j -> new TrueValueSteps(prior, data, state, j))
            .toList();
    levelTrade = new LevelTradeStep(prior, data, state, indicators);
    inexact =
        IntStream.range(0, prior.indicators())
            .filter(j -> !data.measurements().get(j).isExact())
            .toArray();
    precisions = state.factors().stream().map(factor -> prior.newPrecision()).toList();
    densities = new PointwiseDensities(prior, data, state);
    shares = new double[indicators.size()];
    Arrays.fill(shares, 1);
  }

  public List<TrueValueSteps> indicators() {
    return indicators;
  }

  @Override
  public void refresh() {
    stale = true;
  }

  @Override
  public void redraw(Rng rng) {
    data.resetValues();
    plain.redraw(rng);
    refresh();
    takeUpState(rng);
  }

  private void takeUpState(Rng rng) {
    if (stale) {
      Arrays.stream(inexact).forEach(j -> indicators.get(j).redrawValues(rng));
      stale = false;
    }
    passOnValues();
  }

  private void passOnValues() {
    Arrays.stream(inexact).forEach(j -> data.setValues(j, indicators.get(j).values()));
  }

  @Override
  public void fit() {
    takeUpState(chainRng);
    choosePlain();
    plain.fit();
  }

  private void choosePlain() {
    if (data.hasTimes() && prior.indicators() <= TimeCoordinates.MOST_INDICATORS) {
      double missing = indicators.stream().mapToDouble(TrueValueSteps::missingInformation).sum();
      usePlain(missing < LITTLE_MISSING);
    }
  }

  private void usePlain(boolean movesAll) {
    if (movesAll != plainMovesAll) {
      plainMovesAll = movesAll;
      plain = new TimeSampler(prior, data, state, movesAll);
      Arrays.fill(shares, 1);
    }
  }

  @Override
  public void settle(Rng rng) {
    redraw(rng);
    for (int sweep = 0; sweep < STARTING_SWEEPS; sweep++) {
      stepTrueValues(rng);
      plain.redraw(rng);
    }
    choosePlain();
    plain.settle(rng);
  }

  @Override
  public void step(Rng rng) {
    if (stale) {
      takeUpState(rng);
    }
    stepTrueValues(rng);
    plain.step(rng);
  }

  /** With one time the plain sampler leaves missing cells behind, so they are drawn first. */
  private void stepTrueValues(Rng rng) {
    Arrays.stream(inexact).forEach(j -> indicators.get(j).updateValues(rng));
    for (int f = 0; inexact.length > 0 && f < precisions.size(); f++) {
      shiftIndex(state.factors().get(f), precisions.get(f), rng);
    }
    for (int j = 0; j < shares.length; j++) {
      if (rng.uniform() < shares[j]) {
        indicators.get(j).updateRegression(rng);
        indicators.get(j).updateVariance(rng);
        if (data.hasTimes()) {
          indicators.get(j).updatePersistence(rng);
          indicators.get(j).updateAlongRidge(rng);
        }
      }
    }
    levelTrade.step(rng);
    passOnValues();
  }

  /** Shifts of whole series follow an index that persists, and single times one that does not. */
  private void shiftIndex(Factor factor, Precision precision, Rng rng) {
    var step = new IndexShiftStep(data, state, indicators, factor, precision, ENOUGH_INFORMATION);
    step.shift(0, data.times().count(), rng);
    for (int t = 0; data.hasTimes() && t < data.times().count(); t++) {
      step.shift(t, t + 1, rng);
    }
  }

  /** No density here has the true values integrated out, so the cells' own densities stand in. */
  @Override
  public double logDensity() {
    return densities.roughSum(j -> indicators.get(j).values());
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("plain", plain);
  }

  @Override
  public void endTuning() {
    plain.endTuning();
    for (int j = 0; plainMovesAll && j < shares.length; j++) {
      shares[j] = Math.min(1, Math.pow(indicators.get(j).missingInformation() / MUCH_MISSING, 2));
    }
  }

  @Override
  public void saveTuning(NamedArrays out) {
    FactorSampler.super.saveTuning(out);
    out.put("movesAll", plainMovesAll ? 1 : 0);
    out.put("shares", shares.clone());
    Arrays.stream(inexact).forEach(j -> out.put("eta" + j, indicators.get(j).values().clone()));
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    usePlain(in.scalar("movesAll") == 1);
    FactorSampler.super.restoreTuning(in);
    shares = in.get("shares").clone();
    Arrays.stream(inexact).forEach(j -> indicators.get(j).set(in.get("eta" + j)));
    stale = false;
  }
}
