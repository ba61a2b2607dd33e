package spatlatent.mcmc;

import spatlatent.math.DifferentiableDensity;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * A point of a Hamiltonian trajectory with its momentum, and the integrator that moves it.
 *
 * <p>That is the three-stage one of Blanes, Casas and Sanz-Serna (2014), "Numerical integrators for
 * the hybrid Monte Carlo method", SIAM Journal on Scientific Computing 36. On a nearly normal
 * target one step covers a whole trajectory, for half the leapfrog's gradients.
 */
final class Phase {
  // The integrator's coefficients. A kick updates the momentum, and a drift the point.
  private static final double OUTER_KICK = 0.11888010966548;
  private static final double OUTER_DRIFT = 0.29619504261126;
  private static final double[] KICKS = {0.5 - OUTER_KICK, 0.5 - OUTER_KICK, OUTER_KICK};
  private static final double[] DRIFTS = {OUTER_DRIFT, 1 - 2 * OUTER_DRIFT, OUTER_DRIFT};

  final double[] point;
  final double[] momentum;

  /** The change of momentum that the gradient at the point causes. */
  private final double[] force;

  private double logDensity;
  private boolean lost;

  /** What a trajectory moves through. */
  record Space(DifferentiableDensity target, Hamiltonian.Metric metric) {}

  Phase(int dimension) {
    point = new double[dimension];
    momentum = new double[dimension];
    force = new double[dimension];
  }

  /** Moves to a point, and draws a momentum. */
  void start(Space space, double[] at, Rng rng) {
    System.arraycopy(at, 0, point, 0, point.length);
    space.metric.drawMomentum(momentum, rng);
    lost = false;
    evaluate(space, true);
  }

  void copyFrom(Phase other) {
    System.arraycopy(other.point, 0, point, 0, point.length);
    System.arraycopy(other.momentum, 0, momentum, 0, point.length);
    System.arraycopy(other.force, 0, force, 0, point.length);
    logDensity = other.logDensity;
    lost = other.lost;
  }

  /** Returns minus the energy, or NaN if the last steps went where it cannot be computed. */
  double height() {
    return lost ? Double.NaN : logDensity - 0.5 * Vectors.dot(momentum, momentum, momentum.length);
  }

  /**
   * Takes some steps, backwards in time if their size is negative.
   *
   * @param last whether the trajectory ends there, and so needs its density
   */
  void advance(Space space, double size, int steps, boolean last) {
    try {
      for (int step = 1; step <= steps && !lost; step++) {
        Vectors.addScaled(size * OUTER_KICK, force, momentum, momentum.length);
        for (int stage = 0; stage < DRIFTS.length; stage++) {
          Workers.stopIfCancelled();
          space.metric.toVelocity(momentum, force);
          Vectors.addScaled(size * DRIFTS[stage], force, point, point.length);
          evaluate(space, last && step == steps && stage == DRIFTS.length - 1);
          Vectors.addScaled(size * KICKS[stage], force, momentum, momentum.length);
        }
      }
    } catch (NumericalException divergence) {
      lost = true;
    }
  }

  private void evaluate(Space space, boolean valueWanted) {
    logDensity = space.target.evaluate(point, force, valueWanted);
    space.metric.toMomentumChange(force);
  }
}
