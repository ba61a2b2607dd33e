package spatlatent.math;

import java.util.function.Consumer;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.decomposition.chol.CholeskyUpLooking_DSCC;
import org.ejml.sparse.csc.misc.TriangularSolver_DSCC;

/**
 * Repeated Cholesky factors, P A P' = L L', of sparse matrices with one pattern. EJML neither
 * orders the matrix nor notices NaN, so both happen here.
 */
public final class SparseCholesky {
  /** Receives one triangle of a symmetric matrix, each entry once. */
  @FunctionalInterface
  public interface Entries {
    void put(int row, int column, double value);
  }

  private final int[] order;
  private final int[] rank;
  private final int[] slots;
  private final DMatrixSparseCSC upper;
  private final CholeskyUpLooking_DSCC decomposition = new CholeskyUpLooking_DSCC();
  private final double[] work;
  private int cursor;

  /**
   * Fixes the pattern.
   *
   * @param order the variables in their order of elimination
   * @param pattern lists the entries, in the sequence that every later matrix will use
   */
  public SparseCholesky(int[] order, Consumer<Entries> pattern) {
    int size = order.length;
    this.order = order;
    work = new double[size];
    rank = new int[size];
    for (int i = 0; i < size; i++) {
      rank[order[i]] = i;
    }
    int[] starts = new int[size + 1];
    pattern.accept((row, column, value) -> starts[Math.max(rank[row], rank[column]) + 1]++);
    for (int j = 0; j < size; j++) {
      starts[j + 1] += starts[j];
    }
    upper = new DMatrixSparseCSC(size, size, starts[size]);
    upper.nz_length = starts[size];
    System.arraycopy(starts, 0, upper.col_idx, 0, size + 1);
    slots = new int[starts[size]];
    pattern.accept(
        (row, column, value) -> {
          int slot = starts[Math.max(rank[row], rank[column])]++;
          upper.nz_rows[slot] = Math.min(rank[row], rank[column]);
          slots[cursor++] = slot;
        });
  }

  /** Factors a matrix, or throws if it is not positive definite. */
  public void factor(Consumer<Entries> matrix) {
    if (!tryFactor(matrix)) {
      throw new NumericalException("a spatial precision matrix is not positive definite");
    }
  }

  /** Factors a matrix and tells whether it is positive definite. */
  public boolean tryFactor(Consumer<Entries> matrix) {
    cursor = 0;
    matrix.accept((row, column, value) -> upper.nz_values[slots[cursor++]] = value);
    if (!decomposition.decompose(upper)) {
      return false;
    }
    decomposition.setStructureLocked(true);
    double trace = 0;
    for (int j = 0; j < order.length; j++) {
      trace += pivot(j);
    }
    return Double.isFinite(trace);
  }

  /** Sets out to L^-1 P b; the two may be one array. */
  public void forward(double[] b, double[] out) {
    for (int i = 0; i < order.length; i++) {
      work[i] = b[order[i]];
    }
    TriangularSolver_DSCC.solveL(decomposition.getL(), work);
    System.arraycopy(work, 0, out, 0, order.length);
  }

  /** Sets out to P' L'^-1 z, which has covariance A^-1 if z is white; they may be one array. */
  public void backward(double[] z, double[] out) {
    System.arraycopy(z, 0, work, 0, order.length);
    TriangularSolver_DSCC.solveTranL(decomposition.getL(), work);
    for (int i = 0; i < order.length; i++) {
      out[order[i]] = work[i];
    }
  }

  /** Replaces b with A^-1 b. */
  public void solve(double[] b) {
    forward(b, b);
    backward(b, b);
  }

  /** Replaces b with a draw from the normal with precision A and mean A^-1 b. */
  public void drawCanonical(double[] b, Rng rng) {
    forward(b, b);
    for (int i = 0; i < order.length; i++) {
      b[i] += rng.normal();
    }
    backward(b, b);
  }

  /** Returns log |A|. */
  public double logDeterminant() {
    double sum = 0;
    for (int j = 0; j < order.length; j++) {
      sum += Math.log(pivot(j));
    }
    return 2 * sum;
  }

  private double pivot(int column) {
    DMatrixSparseCSC lower = decomposition.getL();
    return lower.nz_values[lower.col_idx[column]];
  }
}
