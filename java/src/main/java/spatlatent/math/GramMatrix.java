package spatlatent.math;

import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/** The inner products of every pair of some columns. */
public final class GramMatrix {
  /** With fewer columns, the loops over them are too short to repay vectorising. */
  private static final int MANY_COLUMNS = 100;

  private static final int ROWS_PER_PASS = 4;

  private GramMatrix() {}

  /** Returns the lower triangle, row by row, for the columns' first few rows. */
  public static double[][] of(double[][] columns, int rows) {
    Work.add(0.2 * rows * columns.length * columns.length);
    double[][] products = new double[columns.length][];
    for (int j = 0; j < columns.length; j++) {
      products[j] = new double[j + 1];
    }
    if (columns.length >= MANY_COLUMNS) {
      addByRows(columns, rows, products);
      return products;
    }
    for (int j = 0; j < columns.length; j++) {
      Workers.stopIfCancelled();
      Vectors.addDots(columns[j], columns, j + 1, products[j], rows);
    }
    return products;
  }

  /** The JIT vectorises a sum of outer products, but not an inner product. */
  private static void addByRows(double[][] columns, int rows, double[][] products) {
    double[][] few = new double[ROWS_PER_PASS][columns.length];
    for (int first = 0; first < rows; first += ROWS_PER_PASS) {
      Workers.stopIfCancelled();
      for (int j = 0; j < columns.length; j++) {
        for (int i = 0; i < ROWS_PER_PASS; i++) {
          few[i][j] = first + i < rows ? columns[j][first + i] : 0;
        }
      }
      for (int j = 0; j < columns.length; j++) {
        addMultiples(few[0], few[1], few[2], few[3], j, products[j]);
      }
    }
  }

  private static void addMultiples(
      double[] a, double[] b, double[] c, double[] d, int j, double[] out) {
    double ofA = a[j];
    double ofB = b[j];
    double ofC = c[j];
    double ofD = d[j];
    if (ofA == 0 && ofB == 0 && ofC == 0 && ofD == 0) {
      return;
    }
    for (int i = 0; i < out.length; i++) {
      out[i] += (ofA * a[i] + ofB * b[i]) + (ofC * c[i] + ofD * d[i]);
    }
  }
}
