package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.field.Precision;
import spatlatent.math.Expansion;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.NewtonMetropolis;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.indicators.ErrorConditional;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;

/**
 * Shifts one area's index at a time, over a run of times, and carries the true values along as the
 * {@link TrueValueSteps} do. Without it, an area whose counts are small or whose row is missing
 * would be held still by true values that were drawn from its own index.
 */
public final class IndexShiftStep {

  private final FactorData data;
  private final List<TrueValueSteps> indicators;
  private final Factor factor;
  private final Precision field;
  private final double[] fieldValues;
  private final double[][] errors;
  private final SerialPrecision serial;
  private final List<SerialPrecision> errorPrecisions;
  private final int areas;
  private final double enoughInformation;
  private final Expansion ofCell = new Expansion();

  /**
   * Takes up the state, which only this step may change while it is in use.
   *
   * @param enoughInformation an area is left to other steps if a shift has this share of the
   *     precision that exact true values would give it
   */
  public IndexShiftStep(
      FactorData data,
      FactorState state,
      List<TrueValueSteps> indicators,
      Factor factor,
      Precision field,
      double enoughInformation) {
    this.enoughInformation = enoughInformation;
    this.data = data;
    this.indicators = indicators;
    this.factor = factor;
    this.field = field.at(factor.logit()[0]);
    areas = data.areas();
    fieldValues = state.fieldValues(factor);
    serial = state.indexPrecision(factor);
    errorPrecisions =
        IntStream.range(0, indicators.size()).mapToObj(state::errorPrecision).toList();
    errors = new double[indicators.size()][];
    Arrays.setAll(errors, j -> Vectors.difference(indicators.get(j).values(), state.means(j)));
  }

  /** Visits every area, for the times from one up to another. */
  public void shift(int from, int to, Rng rng) {
    var run = new Run(from, to);
    for (int area = 0; area < areas; area++) {
      if (run.isWeak(area)) {
        int own = area;
        run.move(area, NewtonMetropolis.step((x, out) -> run.expand(own, x, out), rng));
      }
    }
  }

  /** What a shift over some times does to the log density, in each area. */
  private final class Run {
    private final int first;
    private final int length;

    /** By indicator, how far a unit shift moves each true value of the run. */
    private final double[][] carried = new double[errors.length][];

    // By area: the errors' slope and curvature, and the observations' approximate curvature.
    private final double[] slopes = new double[areas];
    private final double[] curvatures = new double[areas];
    private final double[] observed = new double[areas];

    /** The field's values, summed over time with the weights that the shift's prior gives them. */
    private final double[] pooled = new double[areas];

    private final double overTime;

    /** The curvature that exact true values would give. */
    private double complete;

    Run(int from, int to) {
      first = from * areas;
      length = (to - from) * areas;
      overTime = serial.between(from, to).sum();
      addByArea(1, serial.times(fieldValues, from, to), pooled);
      for (int j = 0; j < errors.length; j++) {
        addIndicator(j, from, to);
      }
    }

    private void addIndicator(int j, int from, int to) {
      double loading = factor.loadings()[j];
      SerialPrecision whole = errorPrecisions.get(j);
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

    /** This depends on nothing that the step moves. */
    boolean isWeak(int area) {
      double fromField = overTime * field.diagonal(area);
      return fromField + observed[area] < enoughInformation * (fromField + complete);
    }

    void expand(int area, double shift, Expansion out) {
      double slope = slopes[area] - field.times(area, pooled);
      double curvature = curvatures[area] + overTime * field.diagonal(area);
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

    void move(int area, double shift) {
      pooled[area] += overTime * shift;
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
