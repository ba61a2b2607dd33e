package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.field.ParameterRange;
import spatlatent.layout.Values;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;

/**
 * The coordinates in which a {@link TimeStep} moves. They begin with the logits of any spatial
 * parameter and of rho. If it moves all, each indicator's loading, log innovation variance and
 * logit of kappa follow; otherwise the log length of a lone factor's loadings. Several factors'
 * lengths are held, since they change with the rotation, which no fitted proposal could follow.
 * Loadings are measured against the index's typical innovation.
 */
final class TimeCoordinates {
  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final Factor factor;
  private final IndexPrecision precision;
  private final boolean movesAll;
  private final boolean movesLength;
  private final int indicators;
  private final int firstLoading;

  TimeCoordinates(
      FactorPrior prior,
      FactorData data,
      FactorState state,
      IndexPrecision precision,
      boolean movesAll) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    this.movesAll = movesAll;
    movesLength = !movesAll && prior.factors() == 1;
    factor = precision.factor();
    this.precision = precision;
    indicators = prior.indicators();
    firstLoading = prior.field().hasParameter() ? 2 : 1;
  }

  int dimension() {
    return firstLoading + (movesAll ? 3 * indicators : movesLength ? 1 : 0);
  }

  /** Returns the state's coordinates. */
  double[] get() {
    double[] point = new double[dimension()];
    point[0] = factor.logit()[0];
    point[firstLoading - 1] = factor.persistence()[0];
    double logScale = precision.logScale();
    if (movesLength) {
      point[firstLoading] = logLength() - logScale;
    }
    for (int j = 0; movesAll && j < indicators; j++) {
      int at = firstLoading + 3 * j;
      point[at] = factor.loadings()[j] / (data.scale(j) * Math.exp(logScale));
      point[at + 1] = logInnovationVariance(j);
      point[at + 2] = state.persistences()[j];
    }
    return point;
  }

  /** Moves the state to a point, unless a logit there is out of range. */
  boolean set(double[] point) {
    if (!isInRange(point)) {
      return false;
    }
    double length = movesLength ? point[firstLoading] : logLength() - precision.logScale();
    factor.logit()[0] = prior.field().hasParameter() ? point[0] : 0;
    factor.persistence()[0] = point[firstLoading - 1];
    double logScale = precision.logScale();
    if (!movesAll) {
      double growth = Math.exp(length + logScale - logLength());
      Vectors.scale(growth, factor.loadings(), factor.loadings(), indicators);
    }
    for (int j = 0; movesAll && j < indicators; j++) {
      int at = firstLoading + 3 * j;
      factor.loadings()[j] = point[at] * data.scale(j) * Math.exp(logScale);
      state.persistences()[j] = point[at + 2];
      state.variances()[j] = 1;
      state.variances()[j] = Math.exp(point[at + 1] - logInnovationVariance(j));
    }
    return true;
  }

  private boolean isInRange(double[] point) {
    return IntStream.range(0, point.length)
        .filter(i -> i < firstLoading || (i - firstLoading) % 3 == 2)
        .noneMatch(i -> Math.abs(point[i]) > ParameterRange.FURTHEST);
  }

  /** Returns the log prior density of the state in these coordinates. */
  double logPrior() {
    return prior.logDensity(factor.loadings(), state.variances())
        + ParameterRange.logPrior(factor.logit()[0])
        + ParameterRange.logPrior(factor.persistence()[0])
        + Arrays.stream(state.persistences()).map(ParameterRange::logPrior).sum()
        + indicators * (movesAll ? precision.logScale() : logLength());
  }

  /** Returns what puts back all that {@link #set} can change. */
  Runnable snapshot() {
    Values all =
        Values.of(
            factor.logit(),
            factor.persistence(),
            factor.loadings(),
            state.variances(),
            state.persistences());
    double[] saved = all.get();
    return () -> all.set(saved);
  }

  /**
   * The data fix this far better than the variance itself, which would lie on a ridge with kappa.
   */
  private double logInnovationVariance(int j) {
    return -state.errorPrecision(j).logDeterminant() / data.times().count()
        - 2 * Math.log(data.scale(j));
  }

  private double logLength() {
    double squares = 0;
    for (int j = 0; j < indicators; j++) {
      squares += Math.pow(factor.loadings()[j] / data.scale(j), 2);
    }
    return 0.5 * Math.log(squares);
  }
}
