package spatlatent.allocation;

import java.util.function.ObjIntConsumer;
import spatlatent.latent.RowUnits;
import spatlatent.math.NamedArrays;
import spatlatent.math.Softmax;
import spatlatent.math.Table;
import spatlatent.math.Vectors;

/** The logit weights of single rows, under the live values of some {@link MixingWeights}. */
public final class RowWeights {
  private final MixingWeights mixing;
  private final Table regressors;
  private final RowUnits units;

  /** Reads each row's {@link RowUnits} and "mixing.regressors". */
  public RowWeights(MixingWeights mixing, NamedArrays arrays) {
    this.mixing = mixing;
    units = RowUnits.from(arrays);
    regressors = arrays.within("mixing").table("regressors", units.rows());
  }

  public int rows() {
    return units.rows();
  }

  public RowUnits units() {
    return units;
  }

  /** Hands on each row's weights, and its number. The array is reused, and must not be changed. */
  public void forEach(ObjIntConsumer<double[]> action) {
    double[] weights = new double[mixing.prior().components()];
    for (int row = 0; row < units.rows(); row++) {
      if (row == 0 || units.differ(row, row - 1) || !regressors.repeats(row)) {
        weigh(row, weights);
      }
      action.accept(weights, row);
    }
  }

  private void weigh(int row, double[] weights) {
    mixing.predict(regressors.row(row), units.area(row), units.group(row), weights);
    Vectors.scale(
        1 / Softmax.exponentiate(weights, 0, weights.length), weights, weights, weights.length);
  }
}
