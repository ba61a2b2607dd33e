package spatlatent.model.factor.steps;

import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.mcmc.CrankNicolsonMetropolis;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.Shifts;
import spatlatent.model.factor.time.TimeCoordinates;
import spatlatent.model.factor.time.TimeLikelihood;

/**
 * Samples a lone factor over time, given the true values of all indicators in all cells. It moves
 * the {@link TimeCoordinates} on the {@link TimeLikelihood}, and draws the index, its levels, the
 * shifts and the coefficients anew with each move.
 */
public final class TimeSampler implements FactorSampler {
  /** The true values shift the target between iterations, so many steps on one would be wasted. */
  private static final int MOST_PROPOSALS = 6;

  private final FactorPrior prior;
  private final FactorData data;
  private final Shifts shifts;
  private final TimeLikelihood likelihood;
  private final TimeCoordinates coordinates;
  private final CrankNicolsonMetropolis kernel;
  private double logDensity;

  // Proposals are evaluated in the state itself, which is put back unless they are accepted.
  private Runnable toProposed = () -> {};
  private double proposedLogDensity;

  /** Unless it moves all the indicators' parameters, other steps must. */
  public TimeSampler(FactorPrior prior, FactorData data, FactorState state, boolean movesAll) {
    this.prior = prior;
    this.data = data;
    shifts = state.shifts();
    likelihood = new TimeLikelihood(prior, data, state);
    coordinates = new TimeCoordinates(prior, data, state, movesAll);
    kernel = new CrankNicolsonMetropolis(coordinates.dimension(), 0, MOST_PROPOSALS);
  }

  /** The shifts' scale moves given them, which suits large shifts, and without them, for small. */
  @Override
  public void redraw(Rng rng) {
    shifts.updateScale(rng);
    shifts.drawWeights(rng);
    likelihood.readIndicators();
    likelihood.evaluate();
    likelihood.drawExcess(rng);
    shifts.slideScale(likelihood::reevaluate, rng);
    logDensity = likelihood.reevaluate() + coordinates.logPrior();
    likelihood.draw(rng);
  }

  @Override
  public double logDensity() {
    likelihood.readIndicators();
    return likelihood.evaluate() + coordinates.logPrior();
  }

  @Override
  public void fit() {
    shifts.setExpectedWeights();
    likelihood.readIndicators();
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
  public void step(Rng rng) {
    redraw(rng);
    kernel.step(this::propose, coordinates.get(), logDensity, () -> accept(rng), rng);
    if (prior.field().hasParameter() && rng.uniform() < DependenceStep.JUMP_SHARE) {
      jump(rng);
    }
  }

  /** See {@link DependenceStep} for the second mode that the spatial parameter can have. */
  private void jump(Rng rng) {
    double[] point = coordinates.get();
    OptionalDouble target = DependenceStep.jumpFrom(point[0], prior, rng);
    if (target.isPresent()) {
      point[0] = target.getAsDouble();
      if (Math.log(rng.uniform()) < propose(point) - logDensity) {
        accept(rng);
      }
    }
  }

  private double propose(double[] point) {
    Runnable toCurrent = coordinates.snapshot();
    try {
      proposedLogDensity =
          coordinates.set(point)
              ? likelihood.evaluate() + coordinates.logPrior()
              : Double.NEGATIVE_INFINITY;
    } catch (NumericalException extreme) {
      proposedLogDensity = Double.NEGATIVE_INFINITY;
    }
    toProposed = coordinates.snapshot();
    toCurrent.run();
    return proposedLogDensity;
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
