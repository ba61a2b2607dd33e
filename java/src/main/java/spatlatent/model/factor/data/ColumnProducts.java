package spatlatent.model.factor.data;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.FieldSolver;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/** Gram matrices of columns that have a value for each area. */
public final class ColumnProducts {
  private ColumnProducts() {}

  /** Returns U' U. */
  public static DMatrixRMaj of(double[][] columns) {
    return of(columns, columns);
  }

  /** Returns U' A^-1 U for the A that a solver has factored. */
  public static DMatrixRMaj under(FieldSolver solver, double[][] columns) {
    double[][] whitened = new double[columns.length][solver.size()];
    for (int a = 0; a < columns.length; a++) {
      solver.forward(columns[a], whitened[a]);
    }
    return of(whitened);
  }

  /** Returns U' A U for a symmetric A, given the columns of U and of A U. */
  public static DMatrixRMaj of(double[][] columns, double[][] images) {
    Work.add(
        Arrays.stream(images).mapToDouble(own -> 0.2 * own.length * (columns.length + 1)).sum());
    var products = new DMatrixRMaj(columns.length, columns.length);
    for (int a = 0; a < columns.length; a++) {
      double[] row = new double[a + 1];
      Vectors.addDots(images[a], columns, a + 1, row, images[a].length);
      for (int b = 0; b <= a; b++) {
        products.set(a, b, row[b]);
        products.set(b, a, row[b]);
      }
    }
    return products;
  }
}
