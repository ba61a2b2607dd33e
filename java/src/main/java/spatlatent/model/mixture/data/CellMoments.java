package spatlatent.model.mixture.data;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.design.SamplingWeights;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;

/**
 * Weighted moments of a block's outcomes, which are sufficient for a normal component: once they
 * are known, no step visits the rows again.
 *
 * @param counts the total weight in each cell
 * @param sums by outcome and cell
 * @param products summed over the whole block
 */
public record CellMoments(double[] counts, double[][] sums, DMatrixRMaj products) {

  public CellMoments(int outcomes, int cells) {
    this(new double[cells], new double[outcomes][cells], new DMatrixRMaj(outcomes, outcomes));
  }

  /** Returns the moments of all the rows, under their sampling weights. */
  public static CellMoments total(double[][] outcomes, Runs cells, SamplingWeights weights) {
    var moments = new CellMoments(outcomes.length, cells.count());
    moments.measure(weights.values(), outcomes, cells, new double[outcomes[0].length]);
    return moments;
  }

  public void measure(double[] weights, double[][] outcomes, Runs cells, double[] work) {
    int rows = cells.end(cells.count() - 1);
    cells.sum(weights, counts);
    for (int j = 0; j < sums.length; j++) {
      Vectors.multiply(weights, outcomes[j], work, rows);
      cells.sum(work, sums[j]);
      double[] dots = new double[j + 1];
      Vectors.addDots(work, outcomes, j + 1, dots, rows);
      for (int l = 0; l <= j; l++) {
        products.unsafe_set(j, l, dots[l]);
        products.unsafe_set(l, j, dots[l]);
      }
    }
  }

  public void copyFrom(CellMoments other, int cells) {
    System.arraycopy(other.counts, 0, counts, 0, cells);
    for (int j = 0; j < sums.length; j++) {
      System.arraycopy(other.sums[j], 0, sums[j], 0, cells);
    }
    products.setTo(other.products);
  }

  public void subtract(CellMoments other, int cells) {
    Vectors.addScaled(-1, other.counts, counts, cells);
    for (int j = 0; j < sums.length; j++) {
      Vectors.addScaled(-1, other.sums[j], sums[j], cells);
    }
    CommonOps_DDRM.subtractEquals(products, other.products);
  }

  /** Turns the moments of the outcomes into those of their residuals from each cell's means. */
  public void centreOn(double[][] means, int cells) {
    for (int j = 0; j < sums.length; j++) {
      // Shifting one outcome at a time keeps the products consistent with the sums throughout.
      for (int l = 0; l < sums.length; l++) {
        double crossProduct = Vectors.dot(means[j], sums[l], cells);
        products.add(j, l, -crossProduct);
        if (l != j) {
          products.add(l, j, -crossProduct);
        }
      }
      Vectors.addProduct(-1, counts, means[j], sums[j], cells);
      products.add(j, j, -Vectors.dot(means[j], sums[j], cells));
    }
  }
}
