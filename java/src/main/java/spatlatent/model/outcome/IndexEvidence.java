package spatlatent.model.outcome;

import java.util.List;
import java.util.stream.IntStream;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.RowUnits;
import spatlatent.latent.TermValues;
import spatlatent.math.Table;

/** What each area's indicators say of its index: a normal likelihood. */
final class IndexEvidence {
  /**
   * An area's index under a standard normal prior would have this mean, and a variance of one less
   * this reliability.
   */
  private final double[] means;

  private final double[] reliabilities;
  private final List<RegressorBlock> blocks;

  /** Takes those two by area, and the areas' regressors. */
  IndexEvidence(Table evidence, Table regressors) {
    int[] areas = IntStream.range(0, evidence.rows()).toArray();
    double[][] columns = evidence.columnsOf(areas);
    means = columns[0];
    reliabilities = columns[1];
    blocks = RegressorBlock.listOf(regressors, new RowUnits(areas));
  }

  List<RegressorBlock> blocks() {
    return blocks;
  }

  double precision(int area) {
    return reliabilities[area] / (1 - reliabilities[area]);
  }

  /** Returns the log likelihood, and adds its gradient. */
  double logLikelihood(TermValues index, TermValues gradient) {
    double[] values = new double[RegressorBlock.CAPACITY];
    double sum = 0;
    int area = 0;
    for (RegressorBlock block : blocks) {
      index.predict(block, values);
      for (int i = 0; i < block.size(); i++, area++) {
        double gap = reliabilities[area] > 0 ? means[area] / reliabilities[area] - values[i] : 0;
        values[i] = precision(area) * gap;
        sum -= 0.5 * values[i] * gap;
      }
      gradient.addTotals(block, values);
    }
    return sum;
  }

  /**
   * Returns the gradient of the log posterior in the means, and then in the reliabilities. Each
   * area's index is integrated out given the rest, or precise evidence would make this very noisy.
   *
   * @param slopes by area, the gradient in its index of all but the evidence
   * @param curvatures minus the second derivative of that
   */
  double[] scores(TermValues index, double[] slopes, double[] curvatures) {
    double[] values = new double[RegressorBlock.CAPACITY];
    double[] scores = new double[2 * means.length];
    int area = 0;
    for (RegressorBlock block : blocks) {
      index.predict(block, values);
      for (int i = 0; i < block.size(); i++, area++) {
        double share = reliabilities[area];
        if (share > 0) {
          double estimate = means[area] / share;
          double shrinkage = 1 / (1 + curvatures[area] / precision(area));
          double inEstimate =
              shrinkage * (slopes[area] + curvatures[area] * (values[i] - estimate));
          double inVariance = 0.5 * (inEstimate * inEstimate - shrinkage * curvatures[area]);
          scores[area] = inEstimate / share;
          scores[means.length + area] = -(inEstimate * estimate + inVariance / share) / share;
        }
      }
    }
    return scores;
  }
}
