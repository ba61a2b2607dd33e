package spatlatent.model.factor.steps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.ShiftPrior;
import spatlatent.model.factor.time.TimeColumn;
import spatlatent.threads.Work;

/**
 * Trades a move of the whole map's index against the indicators' shifts. No observed cell's mean
 * changes, so only the priors have a say, and they can have a mode for each group of indicators
 * that moved together. At a time when an indicator has no data, its true values are carried along,
 * since they would otherwise hold the level still.
 */
final class LevelTradeStep implements Kernel {
  /** In units of the index: wide enough for a slice to reach another mode. */
  private static final double SLICE_WIDTH = 1;

  /**
   * One of the index's coefficients whose column is the same in all areas.
   *
   * @param profile that column, by time
   * @param anchors by indicator, the profile at the time from which its shifts are measured
   * @param times those at which anything moves; for most levels, only their own
   */
  private record Trade(int coefficient, double[] profile, double[] anchors, int[] times) {}

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final Factor factor;
  private final List<TrueValueSteps> indicators;

  /** The term that is 1 in every cell, or -1. */
  private final int intercept;

  /** By indicator and time, the number of the shift, or -1. */
  private final int[][] shiftAt;

  /** By indicator, the times with data but no shift. */
  private final int[][] anchored;

  private final List<Trade> trades = new ArrayList<>();

  LevelTradeStep(
      FactorPrior prior,
      FactorData data,
      FactorState state,
      int f,
      List<TrueValueSteps> indicators) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    this.indicators = indicators;
    factor = state.factors().get(f);
    intercept =
        IntStream.range(0, prior.terms())
            .filter(term -> Arrays.stream(data.regressors()[term]).allMatch(value -> value == 1))
            .findFirst()
            .orElse(-1);
    ShiftPrior shifts = prior.shifts();
    int times = data.times().count();
    shiftAt = shifts.byIndicatorAndTime(prior.indicators(), times);
    anchored = new int[prior.indicators()][];
    Arrays.setAll(
        anchored,
        j -> IntStream.range(0, times).filter(t -> shiftAt[j][t] < 0 && hasData(j, t)).toArray());
    List<TimeColumn> columns = TimeColumn.ofIndex(data, state.levels());
    for (int a = 0; a < columns.size(); a++) {
      if (!columns.get(a).varies()) {
        addIfPossible(a, columns.get(a).means());
      }
    }
  }

  /** An intercept must undo the move at the times when an indicator has data but no shift. */
  private void addIfPossible(int coefficient, double[] profile) {
    double[] anchors = new double[prior.indicators()];
    for (int j = 0; j < anchors.length; j++) {
      double[] moves = Arrays.stream(anchored[j]).mapToDouble(t -> profile[t]).distinct().toArray();
      anchors[j] = moves.length == 0 ? 0 : moves[0];
      if (moves.length > 1 || (anchors[j] != 0 && intercept < 0)) {
        return;
      }
    }
    boolean movesAll = Arrays.stream(anchors).anyMatch(anchor -> anchor != 0);
    int[] times =
        IntStream.range(0, profile.length).filter(t -> movesAll || profile[t] != 0).toArray();
    trades.add(new Trade(coefficient, profile, anchors, times));
  }

  private boolean hasData(int indicator, int time) {
    return Vectors.sum(data.mask(indicator), time * data.areas(), (time + 1) * data.areas()) > 0;
  }

  @Override
  public Move step(Rng rng) {
    trades.forEach(trade -> step(trade, rng));
    indicators.forEach(TrueValueSteps::passOn);
    return Move.NONE;
  }

  private void step(Trade trade, Rng rng) {
    Work.add(400.0 * trade.times.length * prior.indicators());
    ShiftPrior shifts = prior.shifts();
    double[] values = state.shifts().values();
    int[] moving =
        Arrays.stream(trade.times)
            .flatMap(t -> Arrays.stream(shiftAt).mapToInt(own -> own[t]))
            .filter(k -> k >= 0)
            .toArray();
    double[] rates = new double[moving.length];
    Arrays.setAll(
        rates, i -> -left(trade, shifts.indicators()[moving[i]], shifts.times()[moving[i]]));
    double[] normal = new double[2];
    addPrior(prior.indexCoefficients(), factor.coefficients(), trade.coefficient, 1, normal);
    for (int j = 0; intercept >= 0 && j < prior.indicators(); j++) {
      double rate = -factor.loadings()[j] * trade.anchors[j];
      addPrior(prior.coefficients().get(j), state.coefficients(j), intercept, rate, normal);
    }
    double change =
        SliceSampler.step(
            x -> {
              double sum = x * (normal[0] - 0.5 * normal[1] * x);
              for (int i = 0; i < moving.length; i++) {
                double value = values[moving[i]] + rates[i] * x;
                sum += shifts.logDensity(moving[i], value, state.shifts().scale());
              }
              return sum;
            },
            0,
            SLICE_WIDTH
                / Arrays.stream(trade.times)
                    .mapToDouble(t -> Math.abs(trade.profile[t]))
                    .max()
                    .orElseThrow(),
            rng);
    IntStream.range(0, moving.length).forEach(i -> values[moving[i]] += change * rates[i]);
    moveRest(trade, change);
  }

  /** Returns how far a unit trade moves an indicator's mean, before any shift undoes it. */
  private double left(Trade trade, int indicator, int time) {
    return factor.loadings()[indicator] * (trade.profile[time] - trade.anchors[indicator]);
  }

  /** Adds the slope and the curvature of a normal prior, when one coefficient moves at a rate. */
  private static void addPrior(NormalPrior own, double[] at, int moved, double rate, double[] out) {
    for (int a = 0; a < at.length; a++) {
      out[0] -= rate * own.precision().get(moved, a) * (at[a] - own.mean()[a]);
    }
    out[1] += rate * rate * own.precision().get(moved, moved);
  }

  private void moveRest(Trade trade, double change) {
    factor.coefficients()[trade.coefficient] += change;
    for (int t : trade.times) {
      addAt(t, change * trade.profile[t], factor.index());
      for (int j = 0; j < prior.indicators(); j++) {
        if (shiftAt[j][t] < 0) {
          addAt(t, change * left(trade, j, t), indicators.get(j).values());
        }
      }
    }
    for (int j = 0; intercept >= 0 && j < prior.indicators(); j++) {
      state.coefficients(j)[intercept] -= change * factor.loadings()[j] * trade.anchors[j];
    }
  }

  private void addAt(int time, double change, double[] cells) {
    for (int area = 0; change != 0 && area < data.areas(); area++) {
      cells[time * data.areas() + area] += change;
    }
  }
}
