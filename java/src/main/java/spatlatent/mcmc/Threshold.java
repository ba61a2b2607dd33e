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

  /**
   * A regression's variances, correlations and dependences up to which one proposal moves them all.
   * Fitting it takes about half their square in factorisations, several times over.
   */
  CARRIED_SCALES(14),

  /** Indicators over time up to which one proposal can move all their parameters. */
  JOINT_INDICATORS_OVER_TIME(8),

  /**
   * The indicators' summed share of missing information, under which one proposal moves them all
   * over time. Each draw of weak true values puts its narrow target somewhere else, and it would
   * then hardly move even the exact indicators.
   */
  LITTLE_MISSING(0.3),

  /**
   * The share of its precision that an index must keep without the true values, to mix well given
   * them.
   */
  ENOUGH_INFORMATION(0.6),

  /**
   * The share of a process's guided proposals that warm-up must see accepted, for those to need no
   * fitted proposals beside them. The process is then so cheap to move that it moves more often.
   */
  ADEQUATE_GUIDANCE(0.3),

  /**
   * The share of the errors' variance that counts explain, under which a partition's labels move
   * given the true values only once in an iteration. The same holds for one less that share, and
   * the steps that hold the errors.
   */
  EXPLAINED_ERRORS(0.25),

  /** Factors up to which a survey's traits are integrated out. Each multiplies the nodes. */
  INTEGRATED_FACTORS(2),

  /**
   * The share of a survey's items beyond which it is mostly numeric. Its rows then have few
   * patterns in common, and drawing their traits costs less than integrating them out.
   */
  NUMERIC_ITEM_SHARE(0.5),

  /**
   * Distinct patterns of answers beyond which a survey is large; under augmentation each row is
   * one. Its information then hardly varies between draws, steps with the labels summed out pay
   * beside a costly Hamiltonian one, and R allows it fewer iterations.
   */
  LARGE_SURVEY_PATTERNS(5000),

  /** A nominal level's rows for each component, under which its loadings hang on their labels. */
  RARE_LEVEL_ROWS(5),

  /** A survey's means and loadings beyond which slices replace a step with a dense metric. */
  DENSE_METRIC_COEFFICIENTS(1200),

  /** Latent coordinates beyond which their scatter costs too much for a factor analysis step. */
  ANALYSED_COORDINATES(100);

  private final double usual;

  Threshold(double usual) {
    this.usual = usual;
  }

  double usual() {
    return usual;
  }
}
