package spatlatent.model.factor.steps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import spatlatent.field.ParameterRange;
import spatlatent.field.Precision;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.mcmc.CrankNicolsonMetropolis;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SliceSampler;
import spatlatent.mcmc.SurrogateTransition;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.CollapsedLikelihood;
import spatlatent.model.factor.likelihood.FieldTable;
import spatlatent.model.factor.likelihood.SurrogateLikelihood;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.optimise.LaplaceFit;
import spatlatent.threads.Workers;

/**
 * Samples a lone factor with one sparse factorisation per draw. A {@link SurrogateTransition} on
 * the {@link SurrogateLikelihood} moves all the loadings and variances and the spatial parameter.
 * The {@link CollapsedLikelihood} corrects it, and the same factorisation draws the index and the
 * coefficients. Warm-up needs neither exactness nor the index, and runs on the surrogate alone.
 *
 * <p>The coordinates are the log variances, the spatial logit, and the loadings times the field's
 * typical innovation. The data fix that product far better than the loadings themselves, which
 * would lie on a curved ridge.
 */
final class SurrogateStep implements CollapsedStep {
  /** Proposals are accepted less often the more coordinates they move, so more are made. */
  private static final int STEPS_PER_COORDINATE = 2;

  /** A slice step explores a long tail that the proposals miss, at the cost of several of them. */
  private static final double SLICE_SHARE = 0.1;

  /** Over the root of the number of areas, a few standard deviations of a weak coordinate. */
  private static final double SLICE_WIDTH = 20;

  /** Across the logits a loading grows about a thousandfold at most, and its prior mass too. */
  private static final double MOST_GAIN_PER_LOADING = 7;

  /** Parameter values, with the surrogate's log likelihood and the coordinates' log density. */
  private record Point(
      double[] loadings,
      double[] variances,
      double logit,
      double[] coordinates,
      double logLikelihood,
      double logDensity) {}

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final Factor factor;
  private final SurrogateLikelihood surrogate;
  private final SurrogateLikelihood coarse;
  private final CollapsedLikelihood exact;
  private final Precision precision;
  private final int indicators;
  private final int firstLoading;
  private final CrankNicolsonMetropolis kernel;
  private final SurrogateTransition<Point> transition;
  private boolean tuning;

  /** The exact log likelihood of the state, or NaN until it is needed. */
  private double exactLogLikelihood = Double.NaN;

  private double proposedExactLogLikelihood;
  private Point current;
  private Point proposed;

  SurrogateStep(FactorPrior prior, FactorData data, FactorState state, FieldTable table) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    factor = state.factors().get(0);
    surrogate = new SurrogateLikelihood(prior, data, table);
    coarse = new SurrogateLikelihood(prior, data, table.coarse());
    exact = new CollapsedLikelihood(prior, data, state);
    exact.select(factor);
    precision = prior.newPrecision();
    indicators = prior.indicators();
    firstLoading = indicators + (prior.field().hasParameter() ? 1 : 0);
    // A lone proposal is reversible, which a slice step followed by proposals is not.
    kernel = new CrankNicolsonMetropolis(firstLoading + indicators, 0, 1, 1);
    transition =
        new SurrogateTransition<>(
            STEPS_PER_COORDINATE * (firstLoading + indicators),
            this::stepOnSurrogate,
            this::errorAt);
  }

  @Override
  public void refresh() {
    exactLogLikelihood = Double.NaN;
  }

  @Override
  public void redraw(Rng rng) {
    exactLogLikelihood = evaluateExactly(factor.loadings(), state.variances(), logit());
    exact.draw(factor, rng);
    // A user may start every loading at zero, which the table's log scale does not reach.
    if (Arrays.stream(factor.loadings()).allMatch(loading -> loading == 0)) {
      new IndicatorSteps(prior, data, state).updateRegressions(rng);
      refresh();
    }
  }

  @Override
  public void fit() {
    kernel.fit(this::propose, roughMode(coordinates(coarse)), 1 / Math.sqrt(data.areas()));
  }

  private double[] roughMode(double[] start) {
    return new LaplaceFit(x -> evaluate(x, coarse).logDensity, start, 1 / Math.sqrt(data.areas()))
        .mode();
  }

  /**
   * Draws among a mode and the same coordinates at ever smoother whole logits, in proportion to
   * their densities. See {@link DependenceStep} for the mode that may lie there.
   */
  private Point scanLogits(double[] mode, Rng rng) {
    List<Point> points = new ArrayList<>(List.of(evaluate(mode, coarse)));
    double hopeless = points.get(0).logDensity - MOST_GAIN_PER_LOADING * indicators;
    int side = DependenceStep.smoothSide(prior);
    double[] moved = mode.clone();
    for (int far = (int) Math.ceil(side * mode[indicators]) + 1;
        far < DependenceStep.FURTHEST_JUMP && points.get(points.size() - 1).logDensity > hopeless;
        far++) {
      moved[indicators] = side * far;
      points.add(evaluate(moved, coarse));
    }
    double[] logWeights = points.stream().mapToDouble(Point::logDensity).toArray();
    return points.get(rng.categoryOfLogs(logWeights, logWeights.length));
  }

  @Override
  public void settle(Rng rng) {
    if (prior.field().hasParameter()) {
      moveTo(scanLogits(roughMode(coordinates(coarse)), rng));
    }
    fit();
    if (Double.isFinite(propose(kernel.drawDispersed(rng)))) {
      moveTo(proposed);
    }
    redraw(rng);
  }

  @Override
  public Move step(Rng rng) {
    Point start = evaluate(coordinates(surrogate), surrogate);
    if (tuning) {
      moveTo(transition.walk(start, rng));
      return Move.NONE;
    }
    if (Double.isNaN(exactLogLikelihood)) {
      exactLogLikelihood = evaluateExactly(factor.loadings(), state.variances(), logit());
    }
    return transition.step(
        start, exactLogLikelihood - start.logLikelihood, end -> accept(end, rng), rng);
  }

  private Point stepOnSurrogate(Point from, Rng rng) {
    current = from;
    if (rng.uniform() < SLICE_SHARE) {
      slice(rng.index(firstLoading), rng);
    } else {
      kernel.step(this::propose, from.coordinates, from.logDensity, () -> current = proposed, rng);
    }
    return current;
  }

  private void slice(int coordinate, Rng rng) {
    double[] point = current.coordinates.clone();
    double from = point[coordinate];
    double reached =
        SliceSampler.step(
            x -> {
              point[coordinate] = x;
              return x == from ? current.logDensity : propose(point);
            },
            from,
            SLICE_WIDTH / Math.sqrt(data.areas()),
            rng);
    current = reached == from ? current : proposed;
  }

  private double errorAt(Point point) {
    proposedExactLogLikelihood = evaluateExactly(point.loadings, point.variances, point.logit);
    return proposedExactLogLikelihood - point.logLikelihood;
  }

  private void accept(Point point, Rng rng) {
    moveTo(point);
    exactLogLikelihood = proposedExactLogLikelihood;
    exact.draw(factor, rng);
  }

  @Override
  public void completeDraw(Rng rng) {
    redraw(rng);
  }

  @Override
  public double logDensity() {
    return evaluate(coordinates(surrogate), surrogate).logDensity;
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("surrogate", kernel);
  }

  @Override
  public void beginTuning() {
    tuning = true;
    kernel.beginTuning();
  }

  @Override
  public void endTuning() {
    tuning = false;
    kernel.endTuning();
  }

  private double logit() {
    return factor.logit()[0];
  }

  private double evaluateExactly(double[] loadings, double[] variances, double logit) {
    return exact.evaluate(loadings, variances, precision.at(logit));
  }

  private void moveTo(Point point) {
    System.arraycopy(point.loadings, 0, factor.loadings(), 0, indicators);
    System.arraycopy(point.variances, 0, state.variances(), 0, indicators);
    factor.logit()[0] = point.logit;
    refresh();
  }

  private double propose(double[] coordinates) {
    proposed = evaluate(coordinates, surrogate);
    return proposed.logDensity;
  }

  private Point evaluate(double[] coordinates, SurrogateLikelihood likelihood) {
    Workers.stopIfCancelled();
    double logit = prior.field().hasParameter() ? coordinates[indicators] : 0;
    double[] loadings = new double[indicators];
    double[] variances = new double[indicators];
    double logLikelihood = Double.NEGATIVE_INFINITY;
    double logDensity = Double.NEGATIVE_INFINITY;
    try {
      if (Math.abs(logit) <= ParameterRange.FURTHEST) {
        double logScale = likelihood.logScale(logit);
        double scale = Math.exp(logScale);
        for (int j = 0; j < indicators; j++) {
          loadings[j] = scale * data.scale(j) * coordinates[firstLoading + j];
          variances[j] = data.scale(j) * data.scale(j) * Math.exp(coordinates[j]);
        }
        logLikelihood = likelihood.evaluate(loadings, variances, logit);
        logDensity =
            logLikelihood
                + prior.logDensity(loadings, variances)
                + ParameterRange.logPrior(logit)
                + indicators * logScale;
      }
    } catch (NumericalException extreme) {
      logDensity = Double.NEGATIVE_INFINITY;
    }
    return new Point(loadings, variances, logit, coordinates.clone(), logLikelihood, logDensity);
  }

  private double[] coordinates(SurrogateLikelihood likelihood) {
    double[] coordinates = new double[firstLoading + indicators];
    Arrays.fill(coordinates, indicators, firstLoading, logit());
    double scale = Math.exp(likelihood.logScale(logit()));
    for (int j = 0; j < indicators; j++) {
      coordinates[j] = Math.log(state.variances()[j] / (data.scale(j) * data.scale(j)));
      coordinates[firstLoading + j] = factor.loadings()[j] / (scale * data.scale(j));
    }
    return coordinates;
  }
}
