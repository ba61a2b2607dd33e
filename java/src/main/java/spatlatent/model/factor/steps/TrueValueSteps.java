package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.NewtonMetropolis;
import spatlatent.model.factor.data.ColumnProducts;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.indicators.ErrorConditional;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.Shifts;
import spatlatent.observation.Measurement;
import spatlatent.observation.Measurement.Expansions;

/**
 * Moves one indicator's parameters and carries its true values along. Where observations are weak,
 * the true values follow their means and hold the parameters almost still. These steps instead hold
 * the values' standardised departures from a normal approximation to their posterior. A precise
 * cell then stays, a missing one keeps its error, and normal observations are as good as integrated
 * out. Alternating with steps that hold the true values is the interweaving of Yu and Meng (2011),
 * "To center or not to center: that is not the question", Journal of Computational and Graphical
 * Statistics 20.
 */
final class TrueValueSteps {
  /** A step's cost grows as the square of its shifts, so a long series takes some at a time. */
  private static final int MOST_SHIFTS = 6;

  /** True values, and their log density in the coordinates that a step holds. */
  private record Carried(double[] values, double logDensity) {}

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final int indicator;
  private final Measurement measurement;
  private final double[] values;

  /** The approximation depends on the observations alone: it expands about their own estimates. */
  private final double[] estimates;

  private final Expansions approximation;

  TrueValueSteps(FactorPrior prior, FactorData data, FactorState state, int indicator) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    this.indicator = indicator;
    measurement = data.measurements().get(indicator);
    estimates = measurement.estimates();
    values = estimates.clone();
    approximation = measurement.expand(estimates);
  }

  /** Returns the live true values. Whoever changes them must {@link #passOn}. */
  double[] values() {
    return values;
  }

  /** Returns what the covariates, shifts and indices leave of the true values. */
  double[] errors() {
    return Vectors.difference(values, state.means(indicator));
  }

  /** Returns the approximate precision of each observation. */
  double[] precisions() {
    return approximation.curvatures();
  }

  /** Draws the true values afresh, whatever they were. */
  void redrawValues(Rng rng) {
    set(state.trueValues(indicator, measurement).draw(area -> rng));
  }

  Move updateValues(Rng rng) {
    Move moves = state.trueValues(indicator, measurement).update(values, area -> rng);
    passOn();
    return moves;
  }

  /**
   * Returns the share of what the true values say of the error variance that the observations do
   * not. With one time, missing cells are integrated out and so do not count.
   */
  double missingInformation() {
    double[] own = state.errorPrecision(indicator).diagonal();
    return IntStream.range(0, values.length)
        .filter(cell -> own.length > 1 || measurement.isObserved(cell))
        .mapToDouble(cell -> own[cell / data.areas()] / precisions()[cell])
        .map(ratio -> 1 - 1 / ((1 + ratio) * (1 + ratio)))
        .average()
        .orElse(0);
  }

  /** Moves the coefficients, loadings and shifts. */
  Move updateRegression(Rng rng) {
    var regression = new IndicatorSteps(prior, data, state);
    SerialPrecision errors = state.errorPrecision(indicator);
    var conditional = new ErrorConditional(errors, precisions());
    int[] shifts = chooseShifts(rng);
    int first = prior.terms() + prior.factors();
    double[][] columns = Arrays.copyOf(regression.columns(), first + shifts.length);
    for (int k = 0; k < shifts.length; k++) {
      int start = prior.shifts().times()[shifts[k]] * data.areas();
      columns[first + k] = new double[values.length];
      Arrays.fill(columns[first + k], start, start + data.areas(), 1);
    }
    double[][] carried = new double[columns.length][];
    double[][] left = new double[columns.length][];
    for (int a = 0; a < columns.length; a++) {
      carried[a] = conditional.solve(errors.times(columns[a]));
      left[a] = Vectors.difference(columns[a], carried[a]);
    }
    double[][] weighted = Arrays.stream(left).map(errors::times).toArray(double[][]::new);
    DMatrixRMaj precision = ColumnProducts.of(left, weighted);
    double[] linear = new double[columns.length];
    Vectors.addDots(errors(), weighted, columns.length, linear, values.length);
    regression.addPrior(indicator, precision, linear);
    Shifts live = state.shifts();
    for (int k = 0; k < shifts.length; k++) {
      live.drawWeight(shifts[k], rng);
      precision.add(first + k, first + k, live.precision(shifts[k]));
      linear[first + k] -= live.precision(shifts[k]) * live.values()[shifts[k]];
    }
    double[] change =
        NewtonMetropolis.step(x -> expand(x, carried, precision, linear), columns.length, rng);
    regression.change(indicator, change);
    IntStream.range(0, shifts.length).forEach(k -> live.values()[shifts[k]] += change[first + k]);
    set(moved(change, carried));
    return Move.of(change[0] != 0);
  }

  private int[] chooseShifts(Rng rng) {
    int[] own = prior.shifts().of(indicator);
    rng.shuffle(own, own.length);
    return Arrays.copyOf(own, Math.min(own.length, MOST_SHIFTS));
  }

  private double[] moved(double[] change, double[][] carried) {
    double[] moved = values.clone();
    for (int a = 0; a < change.length; a++) {
      Vectors.addScaled(change[a], carried[a], moved, moved.length);
    }
    return moved;
  }

  /** Adds the observations' log likelihood to a quadratic in the change of the coefficients. */
  private NewtonMetropolis.Point expand(
      double[] change, double[][] carried, DMatrixRMaj precision, double[] linear) {
    Expansions likelihood = measurement.expand(moved(change, carried));
    double[] slope = Vectors.difference(linear, Dense.times(precision, change));
    double value =
        Vectors.sum(likelihood.values(), 0, values.length)
            + 0.5 * Vectors.dot(change, linear, change.length)
            + 0.5 * Vectors.dot(change, slope, change.length);
    Vectors.addDots(likelihood.slopes(), carried, change.length, slope, values.length);
    double[][] weighted = new double[change.length][values.length];
    for (int a = 0; a < change.length; a++) {
      for (int cell = 0; cell < values.length; cell++) {
        double own = carried[a][cell];
        weighted[a][cell] = own == 0 ? 0 : own * likelihood.curvatures()[cell];
      }
    }
    return new NewtonMetropolis.Point(
        value, slope, Dense.plus(precision, 1, ColumnProducts.of(carried, weighted)));
  }

  void updateVariance(Rng rng) {
    slide(ErrorSlices::moveVariance, rng);
  }

  void updatePersistence(Rng rng) {
    slide(ErrorSlices::movePersistence, rng);
  }

  void updateAlongRidge(Rng rng) {
    slide(ErrorSlices::moveAlongRidge, rng);
  }

  private void slide(BiConsumer<ErrorSlices, Rng> step, Rng rng) {
    double[] means = state.means(indicator);
    SerialPrecision errors = state.errorPrecision(indicator);
    var conditional = new ErrorConditional(errors, precisions());
    double[] standard =
        conditional.whiten(Vectors.difference(values, mode(means, errors, conditional)));
    step.accept(
        new ErrorSlices(prior, data, state, indicator, () -> carry(standard, means).logDensity),
        rng);
    set(carry(standard, means).values);
  }

  private Carried carry(double[] standard, double[] means) {
    SerialPrecision errors = state.errorPrecision(indicator);
    var conditional = new ErrorConditional(errors, precisions());
    double[] carried = conditional.colour(standard);
    Vectors.addScaled(1, mode(means, errors, conditional), carried, carried.length);
    double[] left = Vectors.difference(carried, means);
    double twice =
        data.areas() * errors.logDeterminant()
            - Vectors.dot(left, errors.times(left), left.length)
            - conditional.logDeterminant();
    return new Carried(carried, measurement.logLikelihood(carried) + 0.5 * twice);
  }

  private double[] mode(double[] means, SerialPrecision errors, ErrorConditional conditional) {
    double[] slopes = errors.times(Vectors.difference(means, estimates));
    Vectors.addScaled(1, approximation.slopes(), slopes, slopes.length);
    double[] mode = conditional.solve(slopes);
    Vectors.addScaled(1, estimates, mode, mode.length);
    return mode;
  }

  void set(double[] newValues) {
    System.arraycopy(newValues, 0, values, 0, values.length);
    passOn();
  }

  /** Gives the values to the data, where the kernels for plain indicators read them. */
  void passOn() {
    data.setValues(indicator, values);
  }
}
