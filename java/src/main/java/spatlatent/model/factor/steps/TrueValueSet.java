package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;

/**
 * A chain's true values of all the indicators, if it has any. A draw leaves them out, so they are
 * saved with the tuning, and drawn afresh when the state is set from outside.
 */
final class TrueValueSet implements Tunable {
  private final FactorData data;
  private final List<TrueValueSteps> indicators;
  private final int[] inexact;

  private boolean forgotten = true;

  TrueValueSet(FactorPrior prior, FactorData data, FactorState state) {
    this.data = data;
    int count = data.hasTrueValues() ? prior.indicators() : 0;
    indicators =
        IntStream.range(0, count).mapToObj(j -> new TrueValueSteps(prior, data, state, j)).toList();
    inexact =
        IntStream.range(0, count).filter(j -> !data.measurements().get(j).isExact()).toArray();
  }

  List<TrueValueSteps> all() {
    return indicators;
  }

  TrueValueSteps of(int indicator) {
    return indicators.get(indicator);
  }

  boolean anyInexact() {
    return inexact.length > 0;
  }

  /** Notes that the values belong to another state. */
  void forget() {
    forgotten = true;
  }

  /** Gives the data the observations' own estimates, which need no state. */
  void standInEstimates() {
    if (anyInexact()) {
      data.resetValues();
    }
  }

  void drawIfForgotten(Rng rng) {
    if (forgotten) {
      Arrays.stream(inexact).forEach(j -> of(j).redrawValues(rng));
      forgotten = false;
    }
  }

  Move update(Rng rng) {
    return Arrays.stream(inexact)
        .mapToObj(j -> of(j).updateValues(rng))
        .reduce(Move.NONE, Move::plus);
  }

  @Override
  public void saveTuning(NamedArrays out) {
    Arrays.stream(inexact).forEach(j -> out.put("eta" + j, of(j).values().clone()));
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    Arrays.stream(inexact).forEach(j -> of(j).set(in.get("eta" + j)));
    forgotten = false;
  }
}
