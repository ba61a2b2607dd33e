package spatlatent.mcmc;

import java.util.function.BiConsumer;
import spatlatent.math.DifferentiableDensity;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

/**
 * Hamiltonian Monte Carlo for a target that is close to standard normal. That part of the motion is
 * a rotation, which is solved exactly, so only the target's departure from it limits the steps. A
 * normal target of any dimension gets an independent draw from one step.
 *
 * <p>Shahbaba, Lan, Johnson and Neal (2014), "Split Hamiltonian Monte Carlo", Statistics and
 * Computing 24, 339-349.
 */
public final class SplitHamiltonian implements Tunable {
  /** A quarter turn gives an independent draw. */
  private static final double ANGLE = Math.PI / 2;

  private static final double TARGET_ACCEPTANCE = 0.8;

  /** Bounds the cost where the steps are short, by turning less. */
  private static final int MOST_STEPS = 24;

  /** A few trajectories take shorter steps, which free a chain from a steep tail. */
  private static final double SHORT_STEP_SHARE = 0.05;

  private static final double SHORT_STEP_FACTOR = 0.3;

  private final StepSize stepSize = new StepSize(ANGLE / 2, ANGLE, TARGET_ACCEPTANCE);

  /**
   * Updates the point in place. Any linear constraint must hold for it, for the momentum, which is
   * standard normal and is consumed, and for the target's gradients.
   */
  public Move step(DifferentiableDensity target, double[] point, double[] momentum, Rng rng) {
    double wanted = stepSize.get() * (rng.uniform() < SHORT_STEP_SHARE ? SHORT_STEP_FACTOR : 1);
    // Rounding at random lets the mean step vary smoothly, as tuning needs.
    int steps = (int) (ANGLE / wanted + rng.uniform());
    double size = ANGLE / steps;
    double[] at = point.clone();
    double[] gradient = new double[at.length];
    double before = target.evaluate(at, gradient, true) - kinetic(momentum);
    double logDensity = 0;
    for (int left = Math.min(steps, MOST_STEPS); left > 0; left--) {
      kick(size / 2, gradient, at, momentum);
      rotate(size, at, momentum);
      logDensity = target.evaluate(at, gradient, left == 1);
      kick(size / 2, gradient, at, momentum);
    }
    double logRatio = logDensity - kinetic(momentum) - before;
    double acceptance = Double.isFinite(logRatio) ? Math.min(1, Math.exp(logRatio)) : 0;
    stepSize.observe(acceptance);
    if (rng.uniform() >= acceptance) {
      return Move.REJECTED;
    }
    System.arraycopy(at, 0, point, 0, at.length);
    return Move.ACCEPTED;
  }

  private static double kinetic(double[] momentum) {
    return Vectors.dot(momentum, momentum, momentum.length) / 2;
  }

  private static void kick(double size, double[] gradient, double[] at, double[] momentum) {
    for (int i = 0; i < at.length; i++) {
      momentum[i] += size * (gradient[i] + at[i]);
    }
  }

  private static void rotate(double angle, double[] at, double[] momentum) {
    double cosine = Math.cos(angle);
    double sine = Math.sin(angle);
    for (int i = 0; i < at.length; i++) {
      double position = at[i];
      at[i] = cosine * position + sine * momentum[i];
      momentum[i] = cosine * momentum[i] - sine * position;
    }
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("steps", stepSize);
  }
}
