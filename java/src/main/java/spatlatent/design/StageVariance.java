package spatlatent.design;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Vectors;

/**
 * The variance of a total of vectors, from the spread of the units' totals within their strata.
 * Rows that are never added count as zeros, which makes it a domain's total. See Saerndal, Swensson
 * and Wretman (1992), "Model Assisted Survey Sampling", Springer, chapter 4.
 */
final class StageVariance {
  private final int size;
  private final List<Totals> stages;

  /** The lower triangle. */
  private final double[][] sum;

  /** Each stratum has its units' total, and their total when each is multiplied by its scale. */
  private record Totals(
      Stage stage,
      Map<Integer, double[]> byUnit,
      Map<Integer, double[]> byStratum,
      Map<Integer, double[]> scaledByStratum) {}

  StageVariance(List<Stage> stages, int size) {
    this.size = size;
    this.stages =
        stages.stream()
            .map(stage -> new Totals(stage, new TreeMap<>(), new TreeMap<>(), new TreeMap<>()))
            .toList();
    sum = new double[size][size];
  }

  /** Adds one row's values, times its weight. */
  void add(int row, double weight, double[] values) {
    for (Totals totals : stages) {
      int unit = totals.stage.units()[row];
      int stratum = totals.stage.strata()[unit];
      double scale = totals.stage.scales()[unit];
      Vectors.addScaled(weight, values, total(totals.byStratum, stratum), size);
      Vectors.addScaled(scale * weight, values, total(totals.scaledByStratum, stratum), size);
      // Where rows were sampled singly, keeping their totals would keep all the scores.
      if (totals.stage.unitRows()[unit] == 1) {
        addOuter(scale * weight * weight, values, values);
      } else {
        Vectors.addScaled(weight, values, total(totals.byUnit, unit), size);
      }
    }
  }

  /** Returns the variance; no row may be added afterwards. */
  DMatrixRMaj finish() {
    for (Totals totals : stages) {
      totals.byUnit.forEach((unit, total) -> addOuter(totals.stage.scales()[unit], total, total));
      totals.byStratum.forEach((stratum, total) -> centre(totals, stratum, total));
    }
    DMatrixRMaj variance = new DMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        variance.set(i, j, sum[Math.max(i, j)][Math.min(i, j)]);
      }
    }
    return variance;
  }

  private void centre(Totals totals, int stratum, double[] total) {
    double share = 1 / totals.stage.sampled()[stratum];
    double[] scaled = totals.scaledByStratum.get(stratum);
    addOuter(-share, scaled, total);
    addOuter(-share, total, scaled);
    addOuter(share * totals.stage.meanScales()[stratum], total, total);
  }

  private double[] total(Map<Integer, double[]> totals, int key) {
    return totals.computeIfAbsent(key, absent -> new double[size]);
  }

  private void addOuter(double factor, double[] left, double[] right) {
    for (int i = 0; i < size; i++) {
      Vectors.addScaled(factor * left[i], right, sum[i], i + 1);
    }
  }
}
