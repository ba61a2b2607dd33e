package spatlatent.observation;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Expansion;
import spatlatent.math.Vectors;

/**
 * The normal approximation to one row's errors in its measured outcomes, at their mode given the
 * observations and the row's exact errors. It is reused from row to row.
 */
final class ErrorMode {
  /** Newton's method overshoots on an exponential, so no logit or log rate moves further. */
  private static final double LONGEST_STEP = 1;

  private static final int MOST_STEPS = 60;

  /** Of the last step's square in standard deviations. The mode is then off by about as much. */
  private static final double LAST_DECREMENT = 1e-3;

  private final List<Measurement> measurements;
  private final Expansion expansion = new Expansion();
  private final double[] step;

  /** The curvature's lower Cholesky factor, row by row. */
  private final double[][] factor;

  /** All the row's errors, the measured ones at their mode. */
  final double[] errors;

  ErrorMode(List<Measurement> measurements) {
    this.measurements = measurements;
    errors = new double[measurements.size()];
    step = new double[errors.length];
    factor = new double[errors.length][errors.length];
  }

  /**
   * Moves to a row, from its {@link Measurement#estimate}s.
   *
   * @param residuals those, or the exact values, less their locations; by outcome and place
   * @param precision that of the measured and exact errors, padded with zeros
   */
  void find(int row, double[][] residuals, int place, int[] measured, DMatrixRMaj precision) {
    for (int j = 0; j < errors.length; j++) {
      errors[j] = residuals[j][place];
    }
    for (int i = 0; i < MOST_STEPS; i++) {
      for (int a = 0; a < measured.length; a++) {
        int j = measured[a];
        Measurement own = measurements.get(j);
        own.expand(row, own.estimate(row) + errors[j] - residuals[j][place], expansion);
        eliminate(a, measured, precision);
      }
      double decrement = Vectors.dot(step, step, measured.length);
      colour(step, measured.length);
      // The first step lands between the estimates and the locations, and so needs no limit.
      double share = i == 0 ? 1 : safeShare(measured);
      for (int a = 0; a < measured.length; a++) {
        errors[measured[a]] += share * step[a];
      }
      if (!(decrement > LAST_DECREMENT)) {
        return;
      }
    }
  }

  /** Adds one outcome's row to the factor, and its whitened slope to the step. */
  private void eliminate(int a, int[] measured, DMatrixRMaj precision) {
    int j = measured[a];
    double slope = expansion.slope;
    for (int l = 0; l < errors.length; l++) {
      slope -= precision.unsafe_get(j, l) * errors[l];
    }
    double pivot = precision.unsafe_get(j, j) + expansion.curvature;
    for (int b = 0; b < a; b++) {
      double entry = precision.unsafe_get(j, measured[b]) - Vectors.dot(factor[a], factor[b], b);
      factor[a][b] = entry / factor[b][b];
      pivot -= factor[a][b] * factor[a][b];
      slope -= factor[a][b] * step[b];
    }
    factor[a][a] = Math.sqrt(pivot);
    step[a] = slope / factor[a][a];
  }

  private double safeShare(int[] measured) {
    double longest = LONGEST_STEP;
    for (int a = 0; a < measured.length; a++) {
      if (!measurements.get(measured[a]).isNormal()) {
        longest = Math.max(longest, Math.abs(step[a]));
      }
    }
    return LONGEST_STEP / longest;
  }

  /** Turns the first few standard values into departures from the mode. */
  void colour(double[] values, int count) {
    for (int a = count - 1; a >= 0; a--) {
      for (int b = a + 1; b < count; b++) {
        values[a] -= factor[b][a] * values[b];
      }
      values[a] /= factor[a][a];
    }
  }
}
