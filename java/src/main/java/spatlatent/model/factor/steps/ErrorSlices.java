package spatlatent.model.factor.steps;

import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import spatlatent.field.ParameterRange;
import spatlatent.math.Rng;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;

/**
 * Slice steps in the parameters of one indicator's errors.
 *
 * @param logLikelihood reads those parameters from the live state
 */
record ErrorSlices(
    FactorPrior prior,
    FactorData data,
    FactorState state,
    int indicator,
    DoubleSupplier logLikelihood) {
  /** Over the root of the number of cells, several standard deviations of a log variance. */
  private static final double SLICE_WIDTH = 15;

  void moveVariance(Rng rng) {
    slide(
        Math.log(state.variances()[indicator]),
        x -> state.variances()[indicator] = Math.exp(x),
        x -> prior.logVarianceDensity(indicator, Math.exp(x)),
        rng);
  }

  /** Moves the errors' correlation over time (kappa). */
  void movePersistence(Rng rng) {
    slide(
        state.persistences()[indicator],
        x -> state.persistences()[indicator] = x,
        ParameterRange::logPrior,
        rng);
  }

  /** Moves kappa and the variance along their ridge, on which the innovations keep their size. */
  void moveAlongRidge(Rng rng) {
    double held = state.errorPrecision(indicator).logDeterminant();
    slide(
        state.persistences()[indicator],
        x -> {
          state.persistences()[indicator] = x;
          state.variances()[indicator] = 1;
          double excess = state.errorPrecision(indicator).logDeterminant() - held;
          state.variances()[indicator] = Math.exp(excess / data.times().count());
        },
        x ->
            ParameterRange.logPrior(x)
                + prior.logVarianceDensity(indicator, state.variances()[indicator]),
        rng);
  }

  private void slide(double start, DoubleConsumer setter, DoubleUnaryOperator logPriorAt, Rng rng) {
    DoubleUnaryOperator logDensity =
        x -> {
          setter.accept(x);
          double logPrior = logPriorAt.applyAsDouble(x);
          return Double.isFinite(logPrior) ? logPrior + logLikelihood.getAsDouble() : logPrior;
        };
    setter.accept(SliceSampler.step(logDensity, start, SLICE_WIDTH / Math.sqrt(data.cells()), rng));
  }
}
