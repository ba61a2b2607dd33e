package spatlatent.model.survey.quadrature;

import spatlatent.math.NormalQuadrature;

/**
 * How finely to integrate over the traits; see {@link NormalQuadrature.Accuracy}.
 *
 * @param graded whether a single trait's nodes may be closer in some places than in others
 */
public record TraitAccuracy(
    double tolerance, double spacingTolerance, int mostNodes, boolean graded, double reach) {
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

  public TraitAccuracy(double tolerance, double spacingTolerance, int mostNodes, boolean graded) {
    this(tolerance, spacingTolerance, mostNodes, graded, 0);
  }

  /** Returns the same for traits whose means lie up to this far from 0. */
  public TraitAccuracy reaching(double distance) {
    return new TraitAccuracy(tolerance, spacingTolerance, mostNodes, graded, distance);
  }

  /** Returns how far from its mean a single trait is followed. */
  public double radius() {
    return lattice().radius(1);
  }

  /** Returns an accuracy that is enough for the gradients within a Hamiltonian trajectory. */
  public TraitAccuracy forGradients() {
    return new TraitAccuracy(
        GRADIENT_TOLERANCE_FACTOR * Math.max(tolerance, spacingTolerance),
        GRADIENT_SPACING_FACTOR * spacingTolerance,
        mostNodes,
        graded);
  }

  NormalQuadrature.Accuracy lattice() {
    return new NormalQuadrature.Accuracy(tolerance, spacingTolerance, mostNodes, reach);
  }
}
