package spatlatent.design;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.JointCoordinates;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;

/**
 * The variance of a plain regression's score, as refitting it under each set of replicate weights
 * shows it. A replicate that drops an influential unit has less curvature, and so moves the
 * coefficients further than its score alone says.
 */
final class ReplicateRefits {
  private ReplicateRefits() {}

  /**
   * Works from the model's current state.
   *
   * @param curvature of the log target
   * @param coefficients how many of the globals, which come first, are coefficients
   */
  static DMatrixRMaj scoreVariance(
      SamplingDesign design,
      DesignVariance.Rows scores,
      JointCoordinates coordinates,
      DMatrixRMaj curvature,
      int coefficients) {
    ReplicateWeights replicates = design.variance().replicates().orElseThrow();
    double[] centre = coordinates.read();
    double[][] totals = replicates.totals(design.weights(), centre.length, scores);
    int whole = totals.length - 1;
    DMatrixRMaj own = Dense.select(curvature, IntStream.range(0, coefficients).toArray());
    DMatrixRMaj[] curvatures = new DMatrixRMaj[totals.length];
    Arrays.setAll(curvatures, r -> own.copy());
    for (int j = 0; j < coefficients; j++) {
      double step = 1 / Math.sqrt(curvature.get(j, j));
      double[] moved = centre.clone();
      moved[j] += step;
      coordinates.moveTo(moved);
      double[][] after = replicates.totals(design.weights(), coefficients, scores);
      for (int r = 0; r < whole; r++) {
        for (int i = 0; i < coefficients; i++) {
          double fall = totals[r][i] - after[r][i] - (totals[whole][i] - after[whole][i]);
          curvatures[r].add(i, j, fall / step);
        }
      }
    }
    coordinates.moveTo(centre);
    for (int r = 0; r < whole; r++) {
      double[] pull = Arrays.copyOf(Vectors.difference(totals[r], totals[whole]), coefficients);
      double[] refitted = Dense.times(own, solve(curvatures[r], pull));
      for (int i = 0; i < coefficients; i++) {
        totals[r][i] = totals[whole][i] + refitted[i];
      }
    }
    return replicates.variance(totals);
  }

  /** Some replicate weights are negative, so the curvature need not be positive definite. */
  private static double[] solve(DMatrixRMaj curvature, double[] pull) {
    var step = new DMatrixRMaj(pull.length, 1);
    CommonOps_DDRM.solve(curvature, new DMatrixRMaj(pull), step);
    return step.data;
  }
}
