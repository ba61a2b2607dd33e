package spatlatent.design;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Vectors;

/**
 * The design's variance of a weighted total of vectors, from the spread of the units' totals within
 * their strata. Rows that are never added count as zeros, which makes it a domain's total. See
 * Saerndal, Swensson and Wretman (1992), "Model Assisted Survey Sampling", Springer, chapter 4.
 */
final class DesignVariance {
  private final SamplingDesign design;
  private final int size;
  private final List<Totals> stages;

  /** The lower triangle. */
  private final double[][] sum;

  private record Totals(
      SamplingDesign.Stage stage,
      Map<Integer, double[]> byUnit,
      Map<Integer, double[]> byStratum) {}

  DesignVariance(SamplingDesign design, int size) {
    this.design = design;
    this.size = size;
    stages =
        design.stages().stream()
            .map(stage -> new Totals(stage, new TreeMap<>(), new TreeMap<>()))
            .toList();
    sum = new double[size][size];
  }

  /** Adds one row's values, which are not yet weighted. */
  void add(int row, double[] values) {
    double weight = design.weight(row);
    for (Totals totals : stages) {
      int unit = totals.stage.units()[row];
      int stratum = totals.stage.strata()[unit];
      Vectors.addScaled(weight, values, total(totals.byStratum, stratum), size);
      // Where rows were sampled singly, keeping their totals would keep all the scores.
      if (totals.stage.unitRows()[unit] == 1) {
        addOuter(totals.stage.scales()[stratum] * weight * weight, values);
      } else {
        Vectors.addScaled(weight, values, total(totals.byUnit, unit), size);
      }
    }
  }

  /** Returns the variance; no row may be added afterwards. */
  DMatrixRMaj finish() {
    for (Totals totals : stages) {
      double[] scales = totals.stage.scales();
      totals.byUnit.forEach((unit, total) -> addOuter(scales[totals.stage.strata()[unit]], total));
      totals.byStratum.forEach(
          (stratum, total) -> addOuter(-scales[stratum] / totals.stage.sampled()[stratum], total));
    }
    DMatrixRMaj variance = new DMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        variance.set(i, j, sum[Math.max(i, j)][Math.min(i, j)]);
      }
    }
    return variance;
  }

  private double[] total(Map<Integer, double[]> totals, int key) {
    return totals.computeIfAbsent(key, absent -> new double[size]);
  }

  private void addOuter(double factor, double[] values) {
    for (int i = 0; i < size; i++) {
      Vectors.addScaled(factor * values[i], values, sum[i], i + 1);
    }
  }
}
