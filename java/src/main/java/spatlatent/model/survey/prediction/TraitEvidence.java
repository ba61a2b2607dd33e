package spatlatent.model.survey.prediction;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import spatlatent.model.survey.likelihood.SurveyPass;

/** The likelihood of a single trait at any values, given a pattern's answers. */
final class TraitEvidence {
  /** Beside a row's best value, in logs. Nothing lower can matter, and all stays finite. */
  private static final double FLOOR = -40;

  private TraitEvidence() {}

  /**
   * Returns its logarithm, up to a constant, for the pattern that the pass is at. That is nearly
   * quadratic, so a parabola through three nodes of the even lattice interpolates it closely.
   */
  static double[] at(SurveyPass pass, double priorVariance, double[] traits) {
    double[] nodes = pass.tables().rule(0).nodes(0);
    double[] posterior = pass.probabilities(0, 1);
    IntToDoubleFunction logLikelihood =
        node ->
            Math.log(posterior[node] + Double.MIN_NORMAL)
                + 0.5 * Math.pow(nodes[node] - pass.traitMean(0, 0), 2) / priorVariance;
    double[] logs = new double[traits.length];
    for (int i = 0; i < logs.length; i++) {
      double position = (traits[i] - nodes[0]) / (nodes[1] - nodes[0]);
      int middle = (int) Math.max(1, Math.min(nodes.length - 2, Math.round(position)));
      double t = position - middle;
      logs[i] =
          (1 - t * t) * logLikelihood.applyAsDouble(middle)
              + 0.5 * t * (t - 1) * logLikelihood.applyAsDouble(middle - 1)
              + 0.5 * t * (t + 1) * logLikelihood.applyAsDouble(middle + 1);
    }
    double centre = logs[logs.length / 2];
    return Arrays.stream(logs)
        .map(log -> Math.max(FLOOR, Math.min(-FLOOR, log - centre)))
        .toArray();
  }
}
