package spatlatent.design;

import spatlatent.math.Vectors;
import spatlatent.regression.Information;
import spatlatent.regression.JointPosition;
import spatlatent.threads.Workers;

/**
 * Minus the Hessian of a weighted log likelihood, by central differences of its gradient. Areas do
 * not interact in the likelihood, so one difference serves a field's column in all of them.
 */
final class ObservedInformation {
  /**
   * In conditional standard deviations: local, and yet far above the gradient's numerical error.
   */
  private static final double STEP = 0.25;

  private final ScoredLikelihood likelihood;
  private final JointPosition position;
  private final double[] centre;

  private ObservedInformation(ScoredLikelihood likelihood, JointPosition position) {
    this.likelihood = likelihood;
    this.position = position;
    centre = position.read();
  }

  /** Takes a rough precision of each field's column and then of each global, to size the steps. */
  static Information of(ScoredLikelihood likelihood, JointPosition position, double[] precisions) {
    var differences = new ObservedInformation(likelihood, position);
    Information information = position.newInformation();
    for (int variable = 0; variable < precisions.length; variable++) {
      Workers.stopIfCancelled();
      differences.add(variable, STEP / Math.sqrt(precisions[variable]), information);
    }
    position.moveTo(differences.centre);
    return information;
  }

  private void add(int variable, double step, Information information) {
    double[] curvatures = gradientAt(variable, -step);
    Vectors.addScaled(-1, gradientAt(variable, step), curvatures, curvatures.length);
    Vectors.scale(0.5 / step, curvatures, curvatures, curvatures.length);
    for (int column = 0; column < Math.min(variable + 1, position.columns()); column++) {
      for (int area = 0; area < position.areas(); area++) {
        information.addAtArea(area, column, variable, curvatures[position.index(column, area)]);
      }
    }
    int global = variable - position.columns();
    for (int other = 0; global >= 0 && other < position.globals(); other++) {
      // Each pair of globals is measured twice.
      double value = curvatures[position.fieldValues() + other] * (other == global ? 1 : 0.5);
      information.addAtGlobals(Math.min(global, other), Math.max(global, other), value);
    }
  }

  private double[] gradientAt(int variable, double step) {
    double[] moved = centre.clone();
    if (variable < position.columns()) {
      for (int area = 0; area < position.areas(); area++) {
        moved[position.index(variable, area)] += step;
      }
    } else {
      moved[position.fieldValues() + variable - position.columns()] += step;
    }
    position.moveTo(moved);
    likelihood.clearGradients();
    likelihood.logDensity(true);
    double[] gradient = position.gradient();
    likelihood.clearGradients();
    likelihood.addPriorGradient();
    Vectors.addScaled(-1, position.gradient(), gradient, gradient.length);
    return gradient;
  }
}
