package spatlatent.optimise;

import java.util.function.ToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.SymmetricEigen;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * The Laplace approximation to a density of a few variables: the normal at its mode, with its
 * curvature there. It gives Metropolis steps a proposal before any draws exist. The mode is found
 * by Newton's method on finite differences, taken along the current approximation's own axes so
 * that the variables' scales do not matter. See Tierney and Kadane (1986), "Accurate approximations
 * for posterior moments and marginal densities", Journal of the American Statistical Association
 * 81.
 */
public final class LaplaceFit {
  /**
   * Newton's method needs few iterations near a mode, and a proposal need only be roughly right.
   */
  private static final int MOST_ITERATIONS = 12;

  /** A Newton step that gains nothing at under 1% of its length is given up. */
  private static final int MOST_HALVINGS = 8;

  /**
   * The finite difference in standard deviations. It is wide so as to measure the curvature over
   * the bulk of the density.
   */
  private static final double DIFFERENCE = 0.5;

  /** Limits an axis to about sixfold growth in one iteration. */
  private static final double LEAST_CURVATURE = 0.03;

  /**
   * The largest standard deviation, for a density that is flat in some direction. It is wide for a
   * variable such as a logarithm or a logit.
   */
  private static final double LONGEST_AXIS = 2;

  /** Shrinks the axes when the differences reach points where the density is not finite. */
  private static final double RETREAT = 0.25;

  /**
   * The fit has settled once no axis changes by this factor, which is close enough for a proposal.
   */
  private static final double STEADY_GROWTH = 2;

  private final ToDoubleFunction<double[]> logDensity;
  private final int size;
  private double[] mode;
  private double value;
  private DMatrixRMaj axes;

  /** Takes a start and a guess at the standard deviation of every variable. */
  public LaplaceFit(ToDoubleFunction<double[]> logDensity, double[] start, double deviation) {
    this.logDensity = logDensity;
    size = start.length;
    mode = start.clone();
    value = logDensity.applyAsDouble(mode);
    axes = CommonOps_DDRM.identity(size);
    CommonOps_DDRM.scale(deviation, axes);
    boolean done = false;
    for (int iteration = 0; iteration < MOST_ITERATIONS && !done; iteration++) {
      done = iterate();
    }
  }

  public double[] mode() {
    return mode;
  }

  public Covariance covariance() {
    return new Covariance(CommonOps_DDRM.multTransB(axes, axes, null));
  }

  /** Takes one Newton step, and tells whether the approximation has stopped changing. */
  private boolean iterate() {
    double[] gradient = new double[size];
    DMatrixRMaj curvature = differentiate(gradient);
    if (MatrixFeatures_DDRM.hasUncountable(curvature)) {
      CommonOps_DDRM.scale(RETREAT, axes);
      return false;
    }
    var eigen = SymmetricEigen.of(curvature);
    DMatrixRMaj change = new DMatrixRMaj(size, size);
    boolean steady = true;
    for (int k = 0; k < size; k++) {
      DMatrixRMaj direction = new DMatrixRMaj(eigen.vectors()[k]);
      double[] axis = Dense.times(axes, direction.data);
      double growth = 1 / Math.sqrt(Math.max(LEAST_CURVATURE, Math.abs(eigen.values()[k])));
      growth = Math.min(growth, LONGEST_AXIS / Math.sqrt(Vectors.dot(axis, axis, size)));
      steady &= growth > 1 / STEADY_GROWTH && growth < STEADY_GROWTH;
      // Rounding can flip an eigenvector's sign. Fixing the sign keeps the fit reproducible.
      CommonOps_DDRM.scale(Math.copySign(growth, CommonOps_DDRM.elementSum(direction)), direction);
      CommonOps_DDRM.insert(direction, change, 0, k);
    }
    axes = Dense.times(axes, change);
    double[] step = Dense.times(Dense.transpose(change), gradient);
    lineSearch(Dense.times(axes, step));
    return steady && Vectors.dot(step, step, size) < 1;
  }

  /** Sets the gradient along the axes, and returns minus the Hessian. */
  private DMatrixRMaj differentiate(double[] gradient) {
    double[] forward = new double[size];
    DMatrixRMaj curvature = new DMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      forward[i] = gainAlong(i, i, DIFFERENCE / 2);
      double backward = gainAlong(i, i, -DIFFERENCE / 2);
      gradient[i] = (forward[i] - backward) / (2 * DIFFERENCE);
      curvature.set(i, i, -(forward[i] + backward));
      for (int j = 0; j < i; j++) {
        curvature.set(i, j, forward[i] + forward[j] - gainAlong(i, j, DIFFERENCE));
        curvature.set(j, i, curvature.get(i, j));
      }
    }
    CommonOps_DDRM.divide(curvature, DIFFERENCE * DIFFERENCE);
    return curvature;
  }

  /** Returns the gain from moving the same distance along each of two axes. */
  private double gainAlong(int first, int second, double distance) {
    double[] point = mode.clone();
    for (int i = 0; i < size; i++) {
      point[i] += distance * (axes.get(i, first) + axes.get(i, second));
    }
    Workers.stopIfCancelled();
    return logDensity.applyAsDouble(point) - value;
  }

  private void lineSearch(double[] step) {
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      double[] point = mode.clone();
      Vectors.addScaled(Math.scalb(1.0, -halvings), step, point, size);
      double reached = logDensity.applyAsDouble(point);
      if (reached > value) {
        mode = point;
        value = reached;
        return;
      }
    }
  }
}
