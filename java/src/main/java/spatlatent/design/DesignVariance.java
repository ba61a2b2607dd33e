package spatlatent.design;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ObjIntConsumer;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;
import spatlatent.math.Vectors;

/** How a design gives the variance of a weighted total: by its stages, or by replicate weights. */
public final class DesignVariance {
  /** Some rows' unweighted vectors, which may be asked for more than once. */
  public interface Rows {
    void forEach(ObjIntConsumer<double[]> action);
  }

  /**
   * Calibrated weights fix the totals of some variables, so only a row's residual from them varies.
   * It is its value, less its loadings times the total of all rows' values times their
   * coefficients. Rows outside the fit have residuals too, and come last.
   */
  private record Calibration(Table loadings, Table coefficients) {}

  private final SamplingWeights weights;
  private final List<Stage> stages = new ArrayList<>();
  private final Optional<Calibration> calibration;
  private final Optional<ReplicateWeights> replicates;

  /**
   * Reads the arrays within "stage1", "stage2" and so on, and any "calibration" or "replicates".
   */
  public DesignVariance(SamplingWeights weights, NamedArrays arrays) {
    this.weights = weights;
    for (int stage = 1; arrays.within("stage" + stage).has("unit"); stage++) {
      stages.add(Stage.from(arrays.within("stage" + stage)));
    }
    int rows = stages.get(0).units().length;
    calibration =
        Optional.of(arrays.within("calibration"))
            .filter(own -> own.has("loadings"))
            .map(
                own ->
                    new Calibration(own.table("loadings", rows), own.table("coefficients", rows)));
    replicates =
        Optional.of(arrays.within("replicates"))
            .filter(own -> own.has("factors"))
            .map(own -> ReplicateWeights.from(own, rows));
  }

  /** Returns the stages, from the primary units down. */
  List<Stage> stages() {
    return stages;
  }

  Optional<ReplicateWeights> replicates() {
    return replicates;
  }

  /** Returns the variance of the total of vectors of this size. */
  public DMatrixRMaj of(int size, Rows rows) {
    if (replicates.isPresent()) {
      return replicates.get().variance(replicates.get().totals(weights, size, rows));
    }
    var variance = new StageVariance(stages, size);
    if (calibration.isPresent()) {
      addResiduals(calibration.get(), size, rows, variance);
    } else {
      rows.forEach((values, row) -> variance.add(row, weights.values()[row], values));
    }
    return variance.finish();
  }

  private void addResiduals(Calibration fixed, int size, Rows rows, StageVariance variance) {
    double[][] totals = new double[fixed.loadings.columns()][size];
    rows.forEach(
        (values, row) -> {
          for (int j = 0; j < totals.length; j++) {
            double factor = weights.values()[row] * fixed.coefficients.get(row, j);
            Vectors.addScaled(factor, values, totals[j], size);
          }
        });
    ObjIntConsumer<double[]> addResidual =
        (weighted, row) -> {
          for (int j = 0; j < totals.length; j++) {
            Vectors.addScaled(-fixed.loadings.get(row, j), totals[j], weighted, size);
          }
          variance.add(row, 1, weighted);
        };
    rows.forEach(
        (values, row) -> {
          double[] weighted = new double[size];
          Vectors.scale(weights.values()[row], values, weighted, size);
          addResidual.accept(weighted, row);
        });
    for (int row = weights.values().length; row < fixed.loadings.rows(); row++) {
      addResidual.accept(new double[size], row);
    }
  }
}
