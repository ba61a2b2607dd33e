package spatlatent.mcmc;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Dense;
import spatlatent.math.RunningMoments;
import spatlatent.math.SymmetricEigen;
import spatlatent.math.Vectors;

/**
 * Where a chain went in a round of warm-up, against which a kernel's jumps are measured.
 *
 * <p>A step that redraws each variable given the others looks fast in every one of them, and yet
 * crawls along any ridge. So jumps are measured along the chain's slowest directions too. Those are
 * the ones in which its means over stages of the round differ most, beside its single steps.
 */
final class Wandering {
  private static final int STAGES = 12;
  private static final int DIRECTIONS = 3;
  private static final int MOST_STEPS = 120;

  /** The slowest variable decides when a run ends, but which that is can be told only roughly. */
  private static final int POWER = 6;

  /** A lower correlation between steps would gain nothing, and might hold a variable's size. */
  private static final double LEAST_CORRELATION = 0.01;

  private final double[][] directions;

  /** Of the variables, and then along the directions. */
  private final double[] variances;

  /** Takes at least {@link #STAGES} points, in order. */
  Wandering(List<double[]> points) {
    var moments = new RunningMoments();
    points.forEach(moments::observe);
    directions = slowDirections(points, moments.means());
    var extended = new RunningMoments();
    points.forEach(point -> extended.observe(extended(point)));
    variances = extended.variances();
  }

  private static double[][] slowDirections(List<double[]> points, double[] centre) {
    double[][] means = new double[STAGES][centre.length];
    for (int i = 0; i < points.size(); i++) {
      double[] sum = means[i * STAGES / points.size()];
      Vectors.addScaled(1, Vectors.difference(points.get(i), centre), sum, sum.length);
    }
    DMatrixRMaj stages = new DMatrixRMaj(means);
    DMatrixRMaj weighted = overSteps(stages, points);
    var spectrum = SymmetricEigen.of(Dense.times(weighted, Dense.transpose(stages)));
    int[] order = Vectors.falling(STAGES, i -> spectrum.values()[i]);
    double[][] leading = new double[DIRECTIONS][];
    Arrays.setAll(leading, i -> spectrum.vectors()[order[i]]);
    return Dense.times(new DMatrixRMaj(leading), weighted).get2DData();
  }

  /**
   * Multiplies rows by the inverse covariance of the chain's steps, up to a factor. That is shrunk
   * towards its diagonal, the more so the fewer the steps, and inverted by Woodbury's identity.
   */
  private static DMatrixRMaj overSteps(DMatrixRMaj rows, List<double[]> points) {
    int count = Math.min(MOST_STEPS, points.size() - 1);
    double[][] steps = new double[count][];
    Arrays.setAll(
        steps,
        i -> {
          int from = i * (points.size() - 1) / count;
          return Vectors.difference(points.get(from + 1), points.get(from));
        });
    double[] weights = new double[rows.numCols];
    Arrays.stream(steps)
        .forEach(step -> Vectors.addProduct(1, step, step, weights, weights.length));
    Arrays.setAll(weights, i -> weights[i] > 0 ? count / (weights.length * weights[i]) : 0);
    DMatrixRMaj plain = new DMatrixRMaj(steps);
    DMatrixRMaj weighted = plain.copy();
    CommonOps_DDRM.multCols(weighted, weights);
    DMatrixRMaj inner =
        Dense.plus(
            CommonOps_DDRM.identity(count), 1, Dense.times(weighted, Dense.transpose(plain)));
    DMatrixRMaj result = rows.copy();
    CommonOps_DDRM.multCols(result, weights);
    DMatrixRMaj amounts =
        Dense.times(Dense.times(rows, Dense.transpose(weighted)), Dense.inverse(inner));
    return Dense.plus(result, -1, Dense.times(amounts, weighted));
  }

  private double[] extended(double[] values) {
    double[] along = new double[DIRECTIONS];
    Vectors.addDots(values, directions, DIRECTIONS, along, values.length);
    return Vectors.concatenate(values, along);
  }

  /**
   * Returns minus the log of each correlation across a typical one of some jumps, which adds up
   * over independent steps. Between independent draws, the mean square would be twice the variance.
   */
  double[] decays(Collection<Jump> jumps) {
    double[] squares = new double[variances.length];
    for (Jump jump : jumps) {
      double[] own = extended(jump.change());
      Vectors.addProduct(1.0 / jumps.size(), own, own, squares, squares.length);
    }
    Arrays.setAll(
        squares,
        i ->
            variances[i] > 0
                ? -Math.log(Math.max(LEAST_CORRELATION, 1 - squares[i] / (2 * variances[i])))
                : 0);
    return squares;
  }

  /** Returns a soft maximum of the autocorrelation times, among the variables that move at all. */
  static double longestTime(double[] decays) {
    double sum = 0;
    for (double decay : decays) {
      sum += decay > 0 ? Math.pow(Math.tanh(decay / 2), -POWER) : 0;
    }
    return Math.pow(sum, 1.0 / POWER);
  }

  /** A change in the variables, and the {@link Work} that it took. */
  record Jump(double[] change, double work) {
    static double meanWork(Collection<Jump> jumps) {
      return jumps.stream().mapToDouble(Jump::work).average().orElse(0);
    }
  }
}
