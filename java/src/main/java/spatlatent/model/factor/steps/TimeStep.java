package spatlatent.model.factor.steps;

import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import spatlatent.field.ParameterRange;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.mcmc.CrankNicolsonMetropolis;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SliceSampler;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.model.factor.parameters.Shifts;
import spatlatent.model.factor.time.TimeLikelihood;

/**
 * Moves one factor's {@link TimeCoordinates} on the {@link TimeLikelihood}, straight after a {@link
 * #redraw}. It is given the true values of all indicators in all cells, and draws the index, its
 * levels, the shifts and the coefficients anew with each move.
 */
final class TimeStep implements CollapsedStep {
  /** The true values shift the target between iterations, so many steps on one would be wasted. */
  private static final int MOST_PROPOSALS = 6;

  /** Spans the long tail of rho's logit, where the data cannot tell a slow change from none. */
  private static final double PERSISTENCE_WIDTH = 4;

  private final FactorPrior prior;
  private final FactorData data;
  private final Shifts shifts;
  private final IndexPrecision precision;
  private final TimeLikelihood likelihood;
  private final TimeCoordinates coordinates;
  private final CrankNicolsonMetropolis kernel;
  private double logDensity;

  // Proposals are evaluated in the state itself, which is put back unless they are accepted.
  private Runnable toProposed = () -> {};
  private double proposedLogDensity;

  /** Unless it moves all the indicators' parameters, other steps must. */
  TimeStep(
      FactorPrior prior,
      FactorData data,
      FactorState state,
      IndexPrecision precision,
      TimeLikelihood likelihood,
      boolean movesAll) {
    this.prior = prior;
    this.data = data;
    shifts = state.shifts();
    this.precision = precision;
    this.likelihood = likelihood;
    coordinates = new TimeCoordinates(prior, data, state, precision, movesAll);
    kernel = new CrankNicolsonMetropolis(coordinates.dimension(), 0, 1, MOST_PROPOSALS);
  }

  /** The shifts' scale moves given them, which suits large shifts, and without them, for small. */
  @Override
  public void redraw(Rng rng) {
    shifts.updateScale(rng);
    shifts.drawWeights(rng);
    likelihood.select(precision);
    likelihood.evaluate();
    likelihood.drawExcess(rng);
    shifts.slideScale(likelihood::reevaluate, rng);
    logDensity = likelihood.reevaluate() + coordinates.logPrior();
    likelihood.draw(rng);
  }

  @Override
  public double logDensity() {
    likelihood.select(precision);
    return likelihood.evaluate() + coordinates.logPrior();
  }

  @Override
  public void fit() {
    shifts.setExpectedWeights();
    likelihood.select(precision);
    kernel.fit(this::propose, coordinates.get(), 1 / Math.sqrt(data.cells()));
  }

  @Override
  public void settle(Rng rng) {
    fit();
    if (Double.isFinite(propose(kernel.drawDispersed(rng)))) {
      accept(rng);
    }
  }

  @Override
  public Move step(Rng rng) {
    return kernel.step(this::propose, coordinates.get(), logDensity, () -> accept(rng), rng);
  }

  /** See {@link DependenceStep} for the second mode that the spatial parameter can have. */
  Move jump(Rng rng) {
    double[] point = coordinates.get();
    OptionalDouble target = DependenceStep.jumpFrom(point[0], prior, rng);
    if (target.isEmpty()) {
      return Move.NONE;
    }
    point[0] = target.getAsDouble();
    boolean accepted = Math.log(rng.uniform()) < propose(point) - logDensity;
    if (accepted) {
      accept(rng);
    }
    return Move.of(accepted);
  }

  /**
   * Moves rho alone. Where an index hardly changes, the data fix its loadings better than their
   * product with its innovation, which {@link #step} holds if there are several factors.
   */
  void slidePersistence(Rng rng) {
    double[] logit = precision.factor().persistence();
    DoubleUnaryOperator along =
        value -> {
          logit[0] = value;
          return Math.abs(value) > ParameterRange.FURTHEST
              ? Double.NEGATIVE_INFINITY
              : logLikelihoodOrNone() + ParameterRange.logPrior(value);
        };
    logit[0] = SliceSampler.stepWithin(along, logit[0], PERSISTENCE_WIDTH, rng);
    logDensity = likelihood.evaluate() + coordinates.logPrior();
    likelihood.draw(rng);
  }

  private double propose(double[] point) {
    Runnable toCurrent = coordinates.snapshot();
    proposedLogDensity =
        coordinates.set(point)
            ? logLikelihoodOrNone() + coordinates.logPrior()
            : Double.NEGATIVE_INFINITY;
    toProposed = coordinates.snapshot();
    toCurrent.run();
    return proposedLogDensity;
  }

  /** A point too extreme to factorise has no density to speak of. */
  private double logLikelihoodOrNone() {
    try {
      return likelihood.evaluate();
    } catch (NumericalException extreme) {
      return Double.NEGATIVE_INFINITY;
    }
  }

  private void accept(Rng rng) {
    toProposed.run();
    logDensity = proposedLogDensity;
    likelihood.draw(rng);
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("time", kernel);
  }
}
