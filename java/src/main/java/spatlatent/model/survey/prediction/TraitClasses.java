package spatlatent.model.survey.prediction;

import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.quadrature.TraitRule;

/**
 * Cuts the single trait of a one-component model into classes, such as quintiles, that hold given
 * shares of the rows' total weight.
 */
final class TraitClasses {
  private TraitClasses() {}

  /**
   * Returns, by class and node, the share of the node's weight that falls in the class.
   *
   * @param pass prepared on nodes that lie close together
   * @param ends each class's upper end, as a share of the total weight
   */
  static double[][] shares(SurveyData data, SurveyPass pass, double[] ends) {
    TraitRule rule = pass.tables().rule(0);
    double[] masses = new double[rule.count()];
    for (int pattern = 0; pattern < data.patterns(); pattern++) {
      pass.weigh(pattern);
      Vectors.addScaled(1, pass.probabilities(0, data.size(pattern)), masses, masses.length);
    }
    double total = Vectors.sum(masses, 0, masses.length);
    double[][] shares = new double[ends.length][masses.length];
    double below = 0;
    for (int node : Vectors.order(rule.nodes(0))) {
      double mass = masses[node] / total;
      double reached = 0;
      for (int c = 0; c < ends.length; c++) {
        double next = c == ends.length - 1 ? 1 : Math.max(0, Math.min(1, (ends[c] - below) / mass));
        shares[c][node] = next - reached;
        reached = next;
      }
      below += mass;
    }
    return shares;
  }
}
