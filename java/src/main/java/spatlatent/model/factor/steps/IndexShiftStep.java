package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.field.AreaPrior;
import spatlatent.math.Expansion;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.NewtonMetropolis;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.indicators.ErrorConditional;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.observation.Measurement;
import spatlatent.threads.Work;

/**
 * Shifts one area's index at a time, over a run of times, and carries the true values along as the
 * {@link TrueValueSteps} do. Without it, an area whose counts are small or whose row is missing
 * would be held still by true values that were drawn from its own index.
 */
final class IndexShiftStep implements Kernel {

  private final FactorData data;
  private final FactorState state;
  private final List<TrueValueSteps> indicators;
  private final IndexPrecision precision;
  private final Factor factor;
  private final int areas;
  private final double enoughInformation;
  private final Expansion ofCell = new Expansion();

  /**
   * Takes the factor by its precision.
   *
   * @param enoughInformation an area is left to other steps if a shift has this share of the
   *     precision that exact true values would give it
   */
  IndexShiftStep(
      FactorData data,
      FactorState state,
      List<TrueValueSteps> indicators,
      IndexPrecision precision,
      double enoughInformation) {
    this.data = data;
    this.state = state;
    this.indicators = indicators;
    this.precision = precision;
    this.enoughInformation = enoughInformation;
    factor = precision.factor();
    areas = data.areas();
  }

  /** Shifts of whole series follow an index that persists, and single times one that does not. */
  @Override
  public Move step(Rng rng) {
    double[] fieldValues = state.fieldValues(factor);
    double[][] errors = new double[indicators.size()][];
    Arrays.setAll(errors, j -> indicators.get(j).errors());
    var current =
        new Current(
            fieldValues,
            precision.overTime(),
            errors,
            IntStream.range(0, errors.length).mapToObj(state::errorPrecision).toList());
    Move moves = new Run(current, 0, data.times().count(), rng).visitAreas(rng);
    for (int t = 0; data.hasTimes() && t < data.times().count(); t++) {
      moves = moves.plus(new Run(current, t, t + 1, rng).visitAreas(rng));
    }
    indicators.forEach(TrueValueSteps::passOn);
    return moves;
  }

  /** The field's values and each indicator's errors, which the runs keep up to date. */
  private record Current(
      double[] fieldValues,
      SerialPrecision serial,
      double[][] errors,
      List<SerialPrecision> errorPrecisions) {}

  /** What a shift over some times does to the log density, in each area. */
  private final class Run {
    private final double[] fieldValues;
    private final double[][] errors;
    private final int first;
    private final int length;

    /** By indicator, how far a unit shift moves each true value of the run. */
    private final double[][] carried = new double[indicators.size()][];

    // By area: the errors' slope and curvature, and the observations' approximate curvature.
    private final double[] slopes = new double[areas];
    private final double[] curvatures = new double[areas];
    private final double[] observed = new double[areas];

    /**
     * Of the field's values, summed over time with the weights that the shift's prior gives them.
     */
    private final AreaPrior field;

    private final double overTime;

    /** The curvature that exact true values would give. */
    private double complete;

    Run(Current current, int from, int to, Rng rng) {
      fieldValues = current.fieldValues;
      errors = current.errors;
      first = from * areas;
      length = (to - from) * areas;
      overTime = current.serial.between(from, to).sum();
      double[] pooled = new double[areas];
      addByArea(1, current.serial.times(fieldValues, from, to), pooled);
      field = precision.overMap().byArea(pooled, Math.sqrt(overTime), rng);
      for (int j = 0; j < errors.length; j++) {
        addIndicator(j, current.errorPrecisions.get(j), from, to);
      }
    }

    private void addIndicator(int j, SerialPrecision whole, int from, int to) {
      double loading = factor.loadings()[j];
      SerialPrecision own = whole.between(from, to);
      double[] left = new double[length];
      Arrays.fill(left, loading);
      double[] precisions =
          Arrays.copyOfRange(indicators.get(j).precisions(), first, first + length);
      carried[j] = new ErrorConditional(own, precisions).solve(own.times(left));
      Vectors.addScaled(-1, carried[j], left, length);
      double[] weighted = own.times(left);
      addByArea(loading, weighted, observed);
      Vectors.multiply(left, weighted, weighted, length);
      addByArea(1, weighted, curvatures);
      Vectors.multiply(left, whole.times(errors[j], from, to), left, length);
      addByArea(1, left, slopes);
      complete += loading * loading * own.sum();
    }

    private void addByArea(double multiplier, double[] cells, double[] out) {
      for (int start = 0; start < length; start += areas) {
        for (int area = 0; area < areas; area++) {
          out[area] += multiplier * cells[start + area];
        }
      }
    }

    Move visitAreas(Rng rng) {
      int proposed = 0;
      int accepted = 0;
      for (int area = 0; area < areas; area++) {
        if (isWeak(area)) {
          int own = area;
          double shift = NewtonMetropolis.step((x, out) -> expand(own, x, out), rng);
          move(area, shift);
          proposed++;
          accepted += shift == 0 ? 0 : 1;
        }
      }
      double perCell = data.measurements().stream().mapToDouble(Measurement::work).sum();
      Work.add(6.0 * length * errors.length + proposed * (60 + 2 * perCell * length / areas));
      return new Move(proposed, accepted, 0);
    }

    /** This depends on nothing that the step moves. */
    private boolean isWeak(int area) {
      double fromField = overTime * field.curvature(area);
      return fromField + observed[area] < enoughInformation * (fromField + complete);
    }

    private void expand(int area, double shift, Expansion out) {
      double slope = slopes[area] - field.slope(area);
      double curvature = curvatures[area] + overTime * field.curvature(area);
      out.set(shift * (slope - 0.5 * curvature * shift), slope - curvature * shift, curvature);
      for (int j = 0; j < errors.length; j++) {
        double[] values = indicators.get(j).values();
        for (int i = area; i < length; i += areas) {
          double rate = carried[j][i];
          if (rate != 0) {
            data.measurements().get(j).expand(first + i, values[first + i] + rate * shift, ofCell);
            out.value += ofCell.value;
            out.slope += rate * ofCell.slope;
            out.curvature += rate * rate * ofCell.curvature;
          }
        }
      }
    }

    private void move(int area, double shift) {
      field.move(area, overTime * shift);
      for (int i = area; i < length; i += areas) {
        factor.index()[first + i] += shift;
        fieldValues[first + i] += shift;
        for (int j = 0; j < errors.length; j++) {
          indicators.get(j).values()[first + i] += carried[j][i] * shift;
          errors[j][first + i] += (carried[j][i] - factor.loadings()[j]) * shift;
        }
      }
    }
  }
}
