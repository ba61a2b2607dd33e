package spatlatent.model.survey.quadrature;

import spatlatent.math.NormalQuadrature;

/**
 * How finely to integrate over the traits; see {@link NormalQuadrature.Accuracy}.
 *
 * @param graded whether a single trait's nodes may be closer in some places than in others
 */
public record TraitAccuracy(
    double tolerance, double spacingTolerance, int mostNodes, boolean graded) {
  /**
   * Loosens the tolerance for gradients. Their error can lower the acceptance rate, but cannot
   * change the posterior.
   */
  private static final double GRADIENT_TOLERANCE_FACTOR = 4;

  /** Loosens the spacing's tolerance further, since the spacing grows only with its logarithm. */
  private static final double GRADIENT_SPACING_FACTOR = 30;

  public TraitAccuracy(double tolerance, int mostNodes) {
    this(tolerance, tolerance, mostNodes, false);
  }

  /** Returns an accuracy that is enough for the gradients within a Hamiltonian trajectory. */
  public TraitAccuracy forGradients() {
    return new TraitAccuracy(
        GRADIENT_TOLERANCE_FACTOR * tolerance,
        GRADIENT_SPACING_FACTOR * spacingTolerance,
        mostNodes,
        graded);
  }

  NormalQuadrature.Accuracy lattice() {
    return new NormalQuadrature.Accuracy(tolerance, spacingTolerance, mostNodes);
  }
}
