package spatlatent.observation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Expansion;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * The errors of some rows in their measured outcomes: those that are counts or have known errors.
 * Each row's standard values are mapped onto its own {@link ErrorMode}, where its posterior is
 * nearly standard normal.
 */
final class MeasuredErrors {
  private static final int CAPACITY = RegressorBlock.CAPACITY;

  private final List<Measurement> measurements;
  private final ErrorMode mode;
  private final Expansion expansion = new Expansion();

  /** By measured outcome and row. */
  private final double[][] modes;

  /** By measured outcome, standard value and row; upper triangular. */
  private final double[][][] roots;

  private final double[] logVolumes = new double[CAPACITY];
  private double[][] residuals = new double[0][];
  private int[] rows = new int[0];
  private int[] measured = new int[0];
  private double widest;

  /** By outcome and row: the exact errors, and the measured ones where they were last placed. */
  final double[][] errors;

  MeasuredErrors(List<Measurement> measurements) {
    this.measurements = measurements;
    mode = new ErrorMode(measurements);
    int most = (int) measurements.stream().filter(own -> !own.isPlain()).count();
    modes = new double[most][CAPACITY];
    roots = new double[most][most][CAPACITY];
    errors = new double[measurements.size()][CAPACITY];
  }

  /** Moves to some rows of the measurements, in all of which the same outcomes are measured. */
  void fit(int[] ownRows, ErrorDensity.Rows block) {
    rows = ownRows;
    residuals = block.residuals();
    measured =
        IntStream.range(0, errors.length)
            .filter(j -> measurements.get(j).isInexact(rows[0]))
            .toArray();
    for (int j = 0; j < errors.length; j++) {
      System.arraycopy(residuals[j], 0, errors[j], 0, rows.length);
    }
    Work.add(60.0 * rows.length * measured.length);
    widest = 0;
    double[] column = new double[measured.length];
    for (int i = 0; i < rows.length; i++) {
      mode.find(rows[i], residuals, i, measured, block.pattern().normal().precision());
      logVolumes[i] = 0;
      for (int b = 0; b < measured.length; b++) {
        modes[b][i] = mode.errors[measured[b]];
        keepRoot(i, b, column);
      }
    }
  }

  private void keepRoot(int i, int b, double[] column) {
    Arrays.fill(column, 0);
    column[b] = 1;
    mode.colour(column, b + 1);
    for (int a = 0; a <= b; a++) {
      roots[a][b][i] = column[a];
    }
    Measurement own = measurements.get(measured[b]);
    logVolumes[i] += Tabulated.log(column[b]) + own.logConstant(rows[i]);
    widest = Math.max(widest, own.isNormal() ? 0 : own.isCensored(rows[i]) ? 1 : column[b]);
  }

  int dimension() {
    return measured.length;
  }

  /** Returns about the largest posterior deviation of a count's error, or 1 if any is censored. */
  double widest() {
    return widest;
  }

  /** Sets the standard values that {@link #place} would turn into some errors. */
  void standardise(double[][] given, double[][] standard) {
    for (int a = measured.length - 1; a >= 0; a--) {
      System.arraycopy(given[measured[a]], 0, standard[a], 0, rows.length);
      Vectors.addScaled(-1, modes[a], standard[a], rows.length);
      for (int b = a + 1; b < measured.length; b++) {
        Vectors.addProduct(-1, roots[a][b], standard[b], standard[a], rows.length);
      }
      Vectors.divide(standard[a], roots[a][a], rows.length);
    }
  }

  /**
   * Sets the {@link #errors} from standard values, by measured outcome and row. Adds to the logs
   * the observations' likelihood there, and the Jacobian.
   */
  void place(double[][] standard, double[] logs) {
    Vectors.addScaled(1, logVolumes, logs, rows.length);
    for (int a = 0; a < measured.length; a++) {
      double[] own = errors[measured[a]];
      System.arraycopy(modes[a], 0, own, 0, rows.length);
      for (int b = a; b < measured.length; b++) {
        Vectors.addProduct(1, roots[a][b], standard[b], own, rows.length);
      }
      Measurement measurement = measurements.get(measured[a]);
      double[] residual = residuals[measured[a]];
      Work.add(measurement.work() * rows.length);
      for (int i = 0; i < rows.length; i++) {
        measurement.expand(
            rows[i], measurement.estimate(rows[i]) + own[i] - residual[i], expansion);
        logs[i] += expansion.value;
      }
    }
  }
}
