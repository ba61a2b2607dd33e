package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.function.BiConsumer;
import spatlatent.field.ParameterRange;
import spatlatent.field.Precision;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.mcmc.CrankNicolsonMetropolis;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.CollapsedLikelihood;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.threads.Workers;

/**
 * Samples a lone factor whose few indicators are missing in different areas, so that no {@link
 * FieldTable} serves. It moves the error variances, the loadings and the spatial parameter on the
 * {@link CollapsedLikelihood}, and draws the rest anew with each move.
 *
 * <p>The coordinates are the log variances, the spatial logit, and the loadings times the field's
 * typical innovation. The data fix that product far better than the loadings themselves, which
 * would lie on a curved ridge.
 */
public final class CollapsedSampler implements FactorSampler {
  /** An independent proposal for more loadings than this is too seldom accepted. */
  public static final int MOST_INDICATORS = 12;

  /** Gibbs sweeps that bring a scattered start near enough to its mode for a Laplace fit. */
  private static final int STARTING_SWEEPS = 6;

  /** Gibbs steps cost another factorisation, and add little where one step moves everything. */
  private static final double GIBBS_SHARE = 0.1;

  /** On a map this small the posterior is far from normal, and extra steps cost little. */
  private static final double SMALL_MAP = 300;

  /** Parameter values, with the log density there but for the Jacobian of the loadings. */
  private record Point(
      double[] loadings, double[] variances, double logit, double logScale, double logDensity) {}

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final Factor factor;
  private final CollapsedLikelihood likelihood;
  private final Precision precision;
  private final int indicators;
  private final int firstLoading;
  private final CrankNicolsonMetropolis kernel;
  private Point current;
  private Point proposed;

  public CollapsedSampler(FactorPrior prior, FactorData data, FactorState state) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    factor = state.factors().get(0);
    likelihood = new CollapsedLikelihood(prior, data, state);
    likelihood.select(factor);
    precision = prior.newPrecision();
    indicators = prior.indicators();
    firstLoading = indicators + (prior.field().hasParameter() ? 1 : 0);
    kernel = new CrankNicolsonMetropolis(dimension(), Math.pow(SMALL_MAP / data.areas(), 2));
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("collapsed", kernel);
  }

  @Override
  public void refresh() {
    current = evaluate(factor.loadings().clone(), state.variances().clone(), factor.logit()[0]);
  }

  @Override
  public void redraw(Rng rng) {
    refresh();
    likelihood.draw(factor, rng);
  }

  @Override
  public void step(Rng rng) {
    if (rng.uniform() < GIBBS_SHARE) {
      stepGibbs(rng);
    }
    stepCollapsed(rng);
    if (!prior.field().hasParameter()) {
      // Without a field a step costs less than storing its draw.
      stepCollapsed(rng);
    }
  }

  /** Takes the kernel's steps from the state that was last taken up or moved to. */
  public void stepCollapsed(Rng rng) {
    kernel.step(this::logDensity, coordinates(current), logDensity(), () -> accept(rng), rng);
  }

  private void stepGibbs(Rng rng) {
    var steps = new IndicatorSteps(prior, data, state);
    steps.updateRegressions(rng);
    steps.updateVariances(rng);
    redraw(rng);
  }

  @Override
  public void fit() {
    refresh();
    kernel.fit(this::logDensity, coordinates(current), 1 / Math.sqrt(data.areas()));
  }

  @Override
  public void settle(Rng rng) {
    redraw(rng);
    for (int sweep = 0; sweep < STARTING_SWEEPS; sweep++) {
      stepGibbs(rng);
    }
    fit();
    if (Double.isFinite(logDensity(kernel.drawDispersed(rng)))) {
      accept(rng);
    }
  }

  @Override
  public double logDensity() {
    return current.logDensity() + logJacobian(current);
  }

  private double logDensity(double[] coordinates) {
    double logit = prior.field().hasParameter() ? coordinates[indicators] : 0;
    if (Math.abs(logit) > ParameterRange.FURTHEST) {
      return Double.NEGATIVE_INFINITY;
    }
    double[] variances = new double[indicators];
    Arrays.setAll(variances, j -> data.scale(j) * data.scale(j) * Math.exp(coordinates[j]));
    try {
      double scale = Math.exp(precision.at(logit).logScale());
      double[] loadings = new double[indicators];
      Arrays.setAll(loadings, j -> scale * data.scale(j) * coordinates[firstLoading + j]);
      proposed = evaluate(loadings, variances, logit);
    } catch (NumericalException extreme) {
      return Double.NEGATIVE_INFINITY;
    }
    return proposed.logDensity() + logJacobian(proposed);
  }

  private Point evaluate(double[] loadings, double[] variances, double logit) {
    Workers.stopIfCancelled();
    double logDensity =
        likelihood.evaluate(loadings, variances, precision.at(logit))
            + prior.logDensity(loadings, variances)
            + ParameterRange.logPrior(logit);
    return new Point(loadings, variances, logit, precision.at(logit).logScale(), logDensity);
  }

  private void accept(Rng rng) {
    current = proposed;
    System.arraycopy(current.loadings(), 0, factor.loadings(), 0, indicators);
    System.arraycopy(current.variances(), 0, state.variances(), 0, indicators);
    factor.logit()[0] = current.logit();
    likelihood.draw(factor, rng);
  }

  private double[] coordinates(Point point) {
    double[] coordinates = new double[dimension()];
    for (int j = 0; j < indicators; j++) {
      coordinates[j] = Math.log(point.variances()[j] / (data.scale(j) * data.scale(j)));
    }
    if (prior.field().hasParameter()) {
      coordinates[indicators] = point.logit();
    }
    for (int j = 0; j < indicators; j++) {
      coordinates[firstLoading + j] =
          point.loadings()[j] / (data.scale(j) * Math.exp(point.logScale()));
    }
    return coordinates;
  }

  private double logJacobian(Point point) {
    return indicators * point.logScale();
  }

  private int dimension() {
    return firstLoading + indicators;
  }
}
