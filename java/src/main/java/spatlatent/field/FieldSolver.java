package spatlatent.field;

import java.util.Arrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

/**
 * Works with A, a field's precision plus a diagonal, which is its posterior precision under normal
 * observations. It holds a root R of the covariance, R'R = A^-1, which may have more rows than
 * there are areas: see {@link #size}. One chain's own, and reusable.
 */
public final class FieldSolver {
  private final int areas;
  private final NodeCholesky cholesky;
  private final double[] work;
  private double hiddenLogDeterminant;

  public FieldSolver(Field field) {
    areas = field.areas();
    cholesky = new NodeCholesky(field);
    work = new double[areas + field.hidden()];
  }

  /** Returns the length of a whitened vector. */
  public int size() {
    return work.length;
  }

  /** Takes up a precision at its present parameter, and a diagonal that is nowhere negative. */
  public void factor(Precision prior, double[] diagonal) {
    cholesky.factor(
        out ->
            prior.list(
                (i, j, value) -> out.put(i, j, i == j && i < areas ? value + diagonal[i] : value)));
    hiddenLogDeterminant = prior.hiddenLogDeterminant();
  }

  /** Returns log |A|. */
  public double logDeterminant() {
    return cholesky.logDeterminant() - hiddenLogDeterminant;
  }

  /** Sets a whitened vector to R b. Only the areas of b are read, and the two may be one array. */
  public void forward(double[] b, double[] whitened) {
    System.arraycopy(b, 0, whitened, 0, areas);
    Arrays.fill(whitened, areas, size(), 0);
    cholesky.forward(whitened);
  }

  /**
   * Sets the areas of out to R' z, which has covariance A^-1 if z is standard normal. The two may
   * be one array.
   */
  public void backward(double[] z, double[] out) {
    System.arraycopy(z, 0, work, 0, size());
    cholesky.backward(work);
    System.arraycopy(work, 0, out, 0, areas);
  }

  /** Replaces b with A^-1 b. */
  public void solve(double[] b) {
    forward(b, work);
    backward(work, b);
  }

  /** Replaces b with a draw from the normal with precision A and mean A^-1 b; returns b' A^-1 b. */
  public double drawCanonical(double[] b, Rng rng) {
    forward(b, work);
    double squares = Vectors.dot(work, work, work.length);
    for (int i = 0; i < work.length; i++) {
      work[i] += rng.normal();
    }
    backward(work, b);
    return squares;
  }
}
