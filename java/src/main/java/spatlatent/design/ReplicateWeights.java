package spatlatent.design;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;
import spatlatent.math.Vectors;

/**
 * Sets of weights under which a result varies as it would between samples, as a jackknife, balanced
 * half samples or a bootstrap give them. See Wolter (2007), "Introduction to Variance Estimation".
 *
 * @param factors by row and replicate, on the row's own weight
 * @param scales by replicate, the factor on its squared deviation
 * @param aboutWhole whether deviations are from the whole sample's result, and not from their mean
 */
record ReplicateWeights(Table factors, double[] scales, boolean aboutWhole) {
  static ReplicateWeights from(NamedArrays arrays, int rows) {
    return new ReplicateWeights(
        arrays.table("factors", rows), arrays.get("scales"), arrays.scalar("about_whole") == 1);
  }

  /** Returns the weighted total under each replicate, and last under the whole sample. */
  double[][] totals(SamplingWeights weights, int size, DesignVariance.Rows rows) {
    double[][] totals = new double[scales.length + 1][size];
    rows.forEach(
        (values, row) -> {
          for (int r = 0; r < totals.length; r++) {
            double factor = r < scales.length ? factors.get(row, r) : 1;
            Vectors.addScaled(factor * weights.values()[row], values, totals[r], size);
          }
        });
    return totals;
  }

  /** Takes a result under each replicate, and last under the whole sample. */
  DMatrixRMaj variance(double[][] results) {
    int size = results[0].length;
    double[] centre = aboutWhole ? results[scales.length] : new double[size];
    double counted = (double) Arrays.stream(scales).filter(scale -> scale > 0).count();
    for (int r = 0; !aboutWhole && r < scales.length; r++) {
      Vectors.addScaled(scales[r] > 0 ? 1 / counted : 0, results[r], centre, size);
    }
    var variance = new DMatrixRMaj(size, size);
    for (int r = 0; r < scales.length; r++) {
      Dense.addOuter(scales[r], Vectors.difference(results[r], centre), variance);
    }
    return variance;
  }
}
