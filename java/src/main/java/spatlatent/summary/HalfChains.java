package spatlatent.summary;

import org.apache.commons.math3.stat.StatUtils;

/**
 * One variable's spread within and between the halves of its chains, as in Gelman et al. (2013),
 * Bayesian Data Analysis, section 11.4.
 *
 * @param within the halves' mean variance
 * @param pooled an estimate of the posterior variance that allows for their differences
 */
record HalfChains(double within, double pooled) {
  /** Takes each half's mean and variance, and their common length. */
  static HalfChains of(double[] means, double[] variances, int length) {
    double within = StatUtils.mean(variances);
    return new HalfChains(within, within * (length - 1) / length + StatUtils.variance(means));
  }

  /** Returns the split R-hat, which overlooks differences well under the negligible one. */
  double rhat(double negligible) {
    double floor = negligible * negligible;
    return Math.sqrt((pooled + floor) / (within + floor));
  }
}
