package spatlatent.model.survey.likelihood;

import spatlatent.math.NormalTable;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.threads.Work;

/** A binary or ordinal item, which cuts one latent coordinate at its thresholds. */
final class OrdinalTable extends ItemTable {
  /** By threshold and node. */
  private double[][] densities = new double[1][0];

  OrdinalTable(Item item, int component) {
    super(item, component);
  }

  @Override
  protected void fill(double[] thresholds, boolean withDerivatives) {
    Work.add(80 + rule.count() * thresholds.length * (withDerivatives ? 14.0 : 8));
    for (int node = 0; node < rule.count(); node++) {
      // Above the mean this holds the distribution function minus 1, so that the differences are
      // accurate in both tails.
      double below = 0;
      boolean crossed = false;
      for (int cut = 0; cut < thresholds.length; cut++) {
        double x = thresholds[cut] - means[0][node];
        double value = x > 0 ? -NormalTable.cdf(-x) : NormalTable.cdf(x);
        probabilities[cut][node] =
            Math.max(value - below + (x > 0 && !crossed ? 1 : 0), LEAST_PROBABILITY);
        below = value;
        crossed = x > 0;
      }
      probabilities[thresholds.length][node] =
          Math.max((crossed ? 0 : 1) - below, LEAST_PROBABILITY);
    }
    if (withDerivatives) {
      fillDensities(thresholds);
    }
  }

  private void fillDensities(double[] thresholds) {
    if (densities[0].length < work.length) {
      densities = new double[thresholds.length][work.length];
    }
    for (int cut = 0; cut < thresholds.length; cut++) {
      for (int node = 0; node < rule.count(); node++) {
        densities[cut][node] = NormalTable.density(thresholds[cut] - means[0][node]);
      }
    }
  }

  @Override
  protected void addDerivatives(int level, ItemParameters gradient) {
    if (level > 0) {
      addThresholdTerm(level - 1, 1, gradient);
    }
    if (level < item.thresholds()) {
      addThresholdTerm(level, -1, gradient);
    }
  }

  private void addThresholdTerm(int cut, double sign, ItemParameters gradient) {
    double[] own = gradient.coefficients[component][item.firstDim()];
    double before = own[0];
    Vectors.multiply(sign, ratios, densities[cut], work, rule.count());
    rule.addTotals(work, own);
    gradient.thresholds[item.index()][cut] -= own[0] - before;
  }
}
