package spatlatent.math;

import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/** Small dense matrix algebra on EJML, in a form that returns its result. */
public final class Dense {
  /** The multiplications of about a tenth of a second, which a cancelled job can wait for. */
  private static final double BRIEF_WORK = 1e8;

  private Dense() {}

  /** Makes a library call of about so many multiplications, without holding up a cancellation. */
  static <T> T cancellable(double work, Supplier<T> call) {
    Workers.stopIfCancelled();
    Work.add(work);
    return work < BRIEF_WORK ? call.get() : Workers.abandonable(call);
  }

  private static double productWork(DMatrixRMaj a, int columns) {
    return (double) a.getNumElements() * columns;
  }

  /** Returns a b. */
  public static DMatrixRMaj times(DMatrixRMaj a, DMatrixRMaj b) {
    return cancellable(productWork(a, b.numCols), () -> CommonOps_DDRM.mult(a, b, null));
  }

  /** Returns a x. */
  public static double[] times(DMatrixRMaj a, double[] x) {
    double[] out = new double[a.numRows];
    for (int i = 0; i < a.numRows; i++) {
      for (int j = 0; j < a.numCols; j++) {
        out[i] += a.unsafe_get(i, j) * x[j];
      }
    }
    return out;
  }

  /** Sets out[i] to the sum over j of a(i, j) columns[j], for the first n elements. */
  public static void combine(DMatrixRMaj a, double[][] columns, double[][] out, int n) {
    Workers.stopIfCancelled();
    Work.add(0.3 * a.getNumElements() * n);
    for (int i = 0; i < a.numRows; i++) {
      Vectors.scale(a.unsafe_get(i, 0), columns[0], out[i], n);
      for (int j = 1; j < a.numCols; j++) {
        Vectors.addScaled(a.unsafe_get(i, j), columns[j], out[i], n);
      }
    }
  }

  /** Returns the transpose. */
  public static DMatrixRMaj transpose(DMatrixRMaj a) {
    return CommonOps_DDRM.transpose(a, null);
  }

  /** Returns outer inner outer'. */
  public static DMatrixRMaj sandwich(DMatrixRMaj outer, DMatrixRMaj inner) {
    return cancellable(
        productWork(outer, outer.numRows),
        () -> CommonOps_DDRM.multTransB(times(outer, inner), outer, null));
  }

  /** Returns a + factor b. */
  public static DMatrixRMaj plus(DMatrixRMaj a, double factor, DMatrixRMaj b) {
    return CommonOps_DDRM.add(a, factor, b, null);
  }

  /** Returns the rows and columns with the given indices. */
  public static DMatrixRMaj select(DMatrixRMaj a, int[] indices) {
    return CommonOps_DDRM.extract(a, indices, indices.length, indices, indices.length, null);
  }

  /** Returns the lower Cholesky factor, reading the upper triangle. */
  public static DMatrixRMaj cholesky(DMatrixRMaj a) {
    var decomposition = new CholeskyDecompositionInner_DDRM(true);
    DMatrixRMaj lower = a.copy();
    if (a.numRows == 0) {
      return lower;
    }
    boolean positive =
        cancellable(productWork(a, a.numRows) / 6, () -> decomposition.decompose(lower));
    if (!positive || !Double.isFinite(CommonOps_DDRM.trace(lower))) {
      throw new NumericalException("a covariance matrix is not positive definite");
    }
    return lower;
  }

  /** Returns the inverse of a lower triangular matrix. */
  public static DMatrixRMaj invertLower(DMatrixRMaj lower) {
    DMatrixRMaj inverse = lower.copy();
    return cancellable(
        productWork(lower, lower.numRows),
        () -> {
          TriangularSolver_DDRM.invertLower(inverse.data, inverse.numRows);
          return inverse;
        });
  }

  /** Draws from the normal with the given precision and with mean precision^-1 linear. */
  public static double[] drawCanonical(DMatrixRMaj precision, double[] linear, Rng rng) {
    DMatrixRMaj lower = cholesky(precision);
    double[] x = linear.clone();
    TriangularSolver_DDRM.solveL(lower.data, x, x.length);
    for (int i = 0; i < x.length; i++) {
      x[i] += rng.normal();
    }
    TriangularSolver_DDRM.solveTranL(lower.data, x, x.length);
    return x;
  }

  /** Returns the inverse of a positive definite matrix. */
  public static DMatrixRMaj inverse(DMatrixRMaj a) {
    DMatrixRMaj whitener = invertLower(cholesky(a));
    return times(transpose(whitener), whitener);
  }

  /** Returns the symmetric matrix with a's eigenvectors, and a function of its eigenvalues. */
  public static DMatrixRMaj mapEigenvalues(DMatrixRMaj a, DoubleUnaryOperator function) {
    var eigen = SymmetricEigen.of(CommonOps_DDRM.add(0.5, a, 0.5, transpose(a), null));
    DMatrixRMaj mapped = new DMatrixRMaj(a.numRows, a.numRows);
    for (int j = 0; j < a.numRows; j++) {
      Workers.stopIfCancelled();
      addOuter(function.applyAsDouble(eigen.values()[j]), eigen.vectors()[j], mapped);
    }
    return mapped;
  }

  /** Adds x x' to a matrix. */
  public static void addOuter(double[] x, DMatrixRMaj out) {
    addOuter(1, x, out);
  }

  /** Adds factor x x' to a matrix. */
  public static void addOuter(double factor, double[] x, DMatrixRMaj out) {
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < x.length; j++) {
        out.data[i * x.length + j] += factor * x[i] * x[j];
      }
    }
  }

  /** Subtracts from some values each regressor times its coefficient. */
  public static void subtractFit(double[][] regressors, double[] coefficients, double[] values) {
    for (int term = 0; term < coefficients.length; term++) {
      Vectors.addScaled(-coefficients[term], regressors[term], values, values.length);
    }
  }
}
