package spatlatent.math;

import java.util.Arrays;
import java.util.function.Consumer;
import spatlatent.math.CholeskyPattern.Entries;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Repeated Cholesky factors, P A P' = L L', of sparse matrices with one pattern, such as a field's
 * conditional precisions. The method is the multifrontal one of Duff and Reid (1983), "The
 * multifrontal solution of indefinite sparse symmetric linear equations", ACM Transactions on
 * Mathematical Software 9, which does nearly all its arithmetic on a dense {@link Front}.
 *
 * <p>EJML's factorisation works out its plan anew each time and takes one column at a time, which
 * made it the slowest part of sampling.
 */
public final class SparseCholesky {
  private final CholeskyPattern pattern;
  private final int[] order;
  private final double[] values;
  private final double[] work;
  private final Front front;
  private int cursor;

  public SparseCholesky(CholeskyPattern pattern) {
    this.pattern = pattern;
    order = pattern.order;
    front = new Front(pattern);
    work = new double[pattern.size];
    values = new double[pattern.rows.length];
  }

  /** Factors a matrix, or throws if it is not positive definite. */
  public void factor(Consumer<Entries> matrix) {
    if (!tryFactor(matrix)) {
      throw new NumericalException("a spatial precision matrix is not positive definite");
    }
  }

  /** Factors a matrix and tells whether it is positive definite. */
  public boolean tryFactor(Consumer<Entries> matrix) {
    Workers.stopIfCancelled();
    Work.add(pattern.factorWork);
    Arrays.fill(values, 0);
    cursor = 0;
    matrix.accept((row, column, value) -> values[pattern.slots[cursor++]] += value);
    Supernodes tree = pattern.supernodes;
    for (int node : tree.postorder) {
      boolean positive =
          tree.isShort[node]
              ? pattern.shortColumns.eliminate(node, values)
              : front.eliminate(node, values);
      if (!positive) {
        return false;
      }
    }
    return true;
  }

  /** Sets out to L^-1 P b; the two may be one array. */
  public void forward(double[] b, double[] out) {
    Workers.stopIfCancelled();
    Work.add(pattern.solveWork());
    for (int i = 0; i < order.length; i++) {
      work[i] = b[order[i]];
    }
    // The sum over one piece of a map leaves all the other pieces' columns at zero.
    for (int column = 0; column < order.length; column++) {
      if (work[column] != 0) {
        subtractColumn(column);
      }
    }
    System.arraycopy(work, 0, out, 0, order.length);
  }

  private void subtractColumn(int column) {
    int[] rows = pattern.rows;
    double solved = work[column] / pivot(column);
    work[column] = solved;
    for (int at = pattern.starts[column] + 1, end = pattern.starts[column + 1]; at < end; at++) {
      work[rows[at]] -= values[at] * solved;
    }
  }

  /**
   * Sets out to P' L'^-1 z, which has covariance A^-1 if z is standard normal; they may be one
   * array.
   */
  public void backward(double[] z, double[] out) {
    Workers.stopIfCancelled();
    Work.add(pattern.solveWork());
    System.arraycopy(z, 0, work, 0, order.length);
    for (int column = order.length - 1; column >= 0; column--) {
      work[column] = (work[column] - productBelowDiagonal(column)) / pivot(column);
    }
    for (int i = 0; i < order.length; i++) {
      out[order[i]] = work[i];
    }
  }

  /** Returns a column's product with the work array. One running sum would wait on every term. */
  private double productBelowDiagonal(int column) {
    int[] rows = pattern.rows;
    int end = pattern.starts[column + 1];
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int at = pattern.starts[column] + 1;
    for (; at < end - 3; at += 4) {
      a += values[at] * work[rows[at]];
      b += values[at + 1] * work[rows[at + 1]];
      c += values[at + 2] * work[rows[at + 2]];
      d += values[at + 3] * work[rows[at + 3]];
    }
    for (; at < end; at++) {
      a += values[at] * work[rows[at]];
    }
    return (a + b) + (c + d);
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
    var product = new LogProduct();
    for (int j = 0; j < order.length; j++) {
      product.times(pivot(j));
    }
    return 2 * product.log();
  }

  /** Returns the diagonal of A^-1. */
  public double[] inverseDiagonal() {
    Work.add(2 * pattern.factorWork);
    return SelectedInverse.diagonal(pattern, values);
  }

  private double pivot(int column) {
    return values[pattern.starts[column]];
  }
}
