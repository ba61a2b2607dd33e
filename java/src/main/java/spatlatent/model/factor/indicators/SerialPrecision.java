package spatlatent.model.factor.indicators;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/** The tridiagonal precision of one area's values over time, which is the same in every area. */
public record SerialPrecision(double[] diagonal, double[] offDiagonal) {
  /** Returns a matrix of zeros. */
  public static SerialPrecision none(int times) {
    return new SerialPrecision(new double[times], new double[times - 1]);
  }

  public int size() {
    return diagonal.length;
  }

  /** Adds a multiple of another matrix to this one. */
  public void add(double factor, SerialPrecision other) {
    Vectors.addScaled(factor, other.diagonal, diagonal, diagonal.length);
    Vectors.addScaled(factor, other.offDiagonal, offDiagonal, offDiagonal.length);
  }

  /** Returns the precision of the times from one up to another, given the rest. */
  public SerialPrecision between(int from, int to) {
    return new SerialPrecision(
        Arrays.copyOfRange(diagonal, from, to), Arrays.copyOfRange(offDiagonal, from, to - 1));
  }

  /** Returns the sum of all entries: the precision of a shift that all times share. */
  public double sum() {
    return Vectors.sum(diagonal, 0, size()) + 2 * Vectors.sum(offDiagonal, 0, size() - 1);
  }

  public double logDeterminant() {
    double pivot = diagonal[0];
    double sum = Math.log(pivot);
    for (int t = 1; t < size(); t++) {
      pivot = diagonal[t] - offDiagonal[t - 1] * offDiagonal[t - 1] / pivot;
      sum += Math.log(pivot);
    }
    return sum;
  }

  public DMatrixRMaj dense() {
    DMatrixRMaj matrix = CommonOps_DDRM.diag(diagonal);
    for (int t = 0; t < offDiagonal.length; t++) {
      matrix.set(t, t + 1, offDiagonal[t]);
      matrix.set(t + 1, t, offDiagonal[t]);
    }
    return matrix;
  }

  /** Multiplies one area's values by this matrix. */
  public double[] timesSeries(double[] series) {
    double[] product = new double[series.length];
    Vectors.multiply(diagonal, series, product, series.length);
    for (int t = 0; t < offDiagonal.length; t++) {
      product[t] += offDiagonal[t] * series[t + 1];
      product[t + 1] += offDiagonal[t] * series[t];
    }
    return product;
  }

  /** Multiplies each area's values by this matrix. */
  public double[] times(double[] cells) {
    return times(cells, 0, size());
  }

  /** Returns only the cells of that product from one time up to another. */
  public double[] times(double[] cells, int from, int to) {
    Work.add(2.0 * cells.length * (to - from) / size());
    int areas = cells.length / size();
    double[] product = new double[(to - from) * areas];
    for (int t = from; t < to; t++) {
      // At either end the time itself stands in for the absent neighbour, with no weight.
      int earlier = Math.max(t - 1, 0) * areas;
      int later = Math.min(t + 1, size() - 1) * areas;
      double before = t > 0 ? offDiagonal[t - 1] : 0;
      double after = t < size() - 1 ? offDiagonal[t] : 0;
      double own = diagonal[t];
      for (int i = 0; i < areas; i++) {
        product[(t - from) * areas + i] =
            before * cells[earlier + i] + own * cells[t * areas + i] + after * cells[later + i];
      }
    }
    return product;
  }

  /** Turns cells that are independent over time into ones with this precision, in each area. */
  public double[] colour(double[] standard) {
    return new ErrorConditional(this, new double[standard.length]).colour(standard);
  }
}
