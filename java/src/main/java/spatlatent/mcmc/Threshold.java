package spatlatent.mcmc;

/**
 * Every size or share at which a plan, or a default in R, switches from one way to another. A plan
 * leaves the same posterior invariant on both sides, so each affects only the speed.
 */
public enum Threshold {
  /**
   * Rows in a mixture's average area, under which the rows cost less than factorising a metric that
   * links all the components' fields, and can hardly tell a component from an area's effect.
   */
  THIN_AREA_ROWS(4),

  /** Rows of a mixture beyond which it tries to change mode less often, at about this cost. */
  MODE_CHANGE_ROWS(10_000),

  /** Indicators over time up to which one proposal can move all their parameters. */
  JOINT_INDICATORS_OVER_TIME(8),

  /**
   * The indicators' summed share of missing information, under which one proposal moves them all
   * over time. Each draw of weak true values puts its narrow target somewhere else, and it would
   * then hardly move even the exact indicators.
   */
  LITTLE_MISSING(0.3),

  /**
   * The share of missing information from which an indicator carries its true values along in every
   * iteration. Below it those steps cost more than they gain, and are taken ever more seldom.
   */
  MUCH_MISSING(0.7),

  /**
   * The share of its precision that an index must keep without the true values, to mix well given
   * them.
   */
  ENOUGH_INFORMATION(0.6),

  /**
   * Distinct patterns of answers beyond which a survey is large. Its information then hardly varies
   * between draws, and steps with the labels summed out pay, beside a costly Hamiltonian one.
   */
  LARGE_SURVEY_PATTERNS(5000),

  /** A survey's means and loadings beyond which a dense metric would fill the heap. */
  DENSE_METRIC_COEFFICIENTS(1200);

  private final double usual;

  Threshold(double usual) {
    this.usual = usual;
  }

  double usual() {
    return usual;
  }
}
