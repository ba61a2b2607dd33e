package spatlatent.design;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.JointCoordinates;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/** Minus the Hessian of a log likelihood without fields, by central differences of its gradient. */
final class ObservedInformation {
  /** In conditional standard deviations: local, yet far above the gradient's numerical error. */
  private static final double STEP = 0.25;

  private ObservedInformation() {}

  /** Takes a rough precision of the globals, to size the steps. */
  static DMatrixRMaj of(
      ScoredLikelihood likelihood, JointCoordinates coordinates, DMatrixRMaj rough) {
    double[] centre = coordinates.read();
    double[][] rows = new double[centre.length][];
    for (int i = 0; i < rows.length; i++) {
      Workers.stopIfCancelled();
      double step = STEP / Math.sqrt(rough.get(i, i));
      double[] moved = centre.clone();
      moved[i] = centre[i] - step;
      double[] below = gradientAt(moved, likelihood, coordinates);
      moved[i] = centre[i] + step;
      rows[i] = Vectors.difference(below, gradientAt(moved, likelihood, coordinates));
      Vectors.scale(0.5 / step, rows[i], rows[i], rows.length);
    }
    coordinates.moveTo(centre);
    var differences = new DMatrixRMaj(rows);
    return CommonOps_DDRM.add(0.5, differences, 0.5, Dense.transpose(differences), null);
  }

  private static double[] gradientAt(
      double[] at, ScoredLikelihood likelihood, JointCoordinates coordinates) {
    coordinates.moveTo(at);
    likelihood.clearGradients();
    likelihood.logDensity(true);
    double[] gradient = coordinates.gradient();
    likelihood.clearGradients();
    likelihood.addPriorGradient();
    return Vectors.difference(gradient, coordinates.gradient());
  }
}
