package spatlatent.math;

import java.util.Arrays;
import spatlatent.threads.Work;

/**
 * The dense Cholesky factor of a covariance matrix whose variables are added and removed one at a
 * time. Each change takes quadratic time where a new factor would take cubic, so sites can move
 * between clusters that have Gaussian processes. See Gill, Golub, Murray and Saunders (1974),
 * "Methods for modifying matrix factorizations", Mathematics of Computation 28.
 */
public final class GrowingCholesky {
  /**
   * A variable that the others determine keeps this share of its variance, which is just above
   * rounding error, so that the factor stays invertible.
   */
  private static final double LEAST_SHARE = 1e-14;

  private double[][] rows = new double[0][];
  private int size;

  public int size() {
    return size;
  }

  /** Keeps only the first variables. */
  public void truncate(int kept) {
    size = kept;
  }

  /** Returns a row of the factor, valid up to its diagonal. */
  public double[] row(int index) {
    return rows[index];
  }

  /** Returns where to put a new variable's covariance with each earlier one, then its variance. */
  public double[] nextRow() {
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 2 * size + 1);
      for (int i = size; i < rows.length; i++) {
        rows[i] = new double[i + 1];
      }
    }
    return rows[size];
  }

  /** Adds the variable in {@link #nextRow}; returns its standard deviation given the others. */
  public double append() {
    double[] row = rows[size];
    forward(row);
    row[size] =
        Math.sqrt(Math.max(row[size] - Vectors.dot(row, row, size), LEAST_SHARE * row[size]));
    return row[size++];
  }

  /** Removes a variable, by Givens rotations of the later ones. */
  public void remove(int index) {
    double[] cosines = new double[size];
    double[] sines = new double[size];
    for (int i = index; i < size - 1; i++) {
      double[] from = rows[i + 1];
      double[] to = rows[i];
      System.arraycopy(from, 0, to, 0, index);
      double carried = from[index];
      for (int j = index; j < i; j++) {
        to[j] = cosines[j] * carried + sines[j] * from[j + 1];
        carried = cosines[j] * from[j + 1] - sines[j] * carried;
      }
      to[i] = Math.sqrt(carried * carried + from[i + 1] * from[i + 1]);
      cosines[i] = carried / to[i];
      sines[i] = from[i + 1] / to[i];
    }
    size--;
  }

  /** Returns the log determinant of the covariance. */
  public double logDeterminant() {
    var product = new LogProduct();
    for (int i = 0; i < size; i++) {
      product.times(rows[i][i]);
    }
    return 2 * product.log();
  }

  /** Replaces b with L^-1 b. */
  public void forward(double[] b) {
    Work.add(size * (3 + 0.2 * size));
    for (int i = 0; i < size; i++) {
      b[i] = (b[i] - Vectors.dot(rows[i], b, i)) / rows[i][i];
    }
  }

  /** Replaces b with L'^-1 b. */
  public void backward(double[] b) {
    for (int i = size - 1; i >= 0; i--) {
      b[i] /= rows[i][i];
      Vectors.addScaled(-b[i], rows[i], b, i);
    }
  }

  /** Returns the lower triangle of the covariance's inverse, row by row. */
  public double[][] inverse() {
    double[][] whitener = new double[size][];
    double[][] inverse = new double[size][];
    for (int i = 0; i < size; i++) {
      double[] row = new double[i + 1];
      row[i] = 1;
      for (int j = 0; j < i; j++) {
        Vectors.addScaled(-rows[i][j], whitener[j], row, j + 1);
      }
      Vectors.scale(1 / rows[i][i], row, row, i + 1);
      whitener[i] = row;
      inverse[i] = new double[i + 1];
      for (int j = 0; j <= i; j++) {
        Vectors.addScaled(row[j], row, inverse[j], j + 1);
      }
    }
    return inverse;
  }

  /** Draws a normal vector of mean zero with this covariance. */
  public double[] draw(Rng rng) {
    double[] values = rng.normals(size);
    for (int i = size - 1; i >= 0; i--) {
      values[i] = Vectors.dot(rows[i], values, i + 1);
    }
    return values;
  }
}
