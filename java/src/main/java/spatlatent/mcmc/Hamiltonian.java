package spatlatent.mcmc;

import spatlatent.math.DifferentiableDensity;
import spatlatent.math.NamedArrays;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

/**
 * Hamiltonian Monte Carlo for a target that its mass matrix makes roughly standard normal, so that
 * a short trajectory of fixed length gives a nearly independent draw. It moves together the many
 * correlated variables on which Gibbs steps are slow. See Neal (2011), "MCMC using Hamiltonian
 * dynamics", in Handbook of Markov Chain Monte Carlo.
 *
 * <p>The integrator is the three-stage one of Blanes, Casas and Sanz-Serna (2014), "Numerical
 * integrators for the hybrid Monte Carlo method", SIAM Journal on Scientific Computing 36. On a
 * nearly normal target one step covers the whole trajectory, for half the leapfrog's gradients.
 *
 * <p>After warm-up, a trajectory that fails badly is tried again in shorter steps, so that a chain
 * does not stick where the curvature is sharper than warm-up saw. See Modi, Barnett and Carpenter
 * (2024), "Delayed rejection Hamiltonian Monte Carlo for sampling multiscale distributions",
 * Bayesian Analysis 19.
 */
public final class Hamiltonian implements Tunable {
  /**
   * A mass matrix, as a linear map between the target's space and one in which momentum is standard
   * normal.
   */
  public interface Metric {
    /** Draws a momentum. */
    void drawMomentum(double[] momentum, Rng rng);

    /** Replaces a gradient with the change of momentum that it causes. */
    void toMomentumChange(double[] gradient);

    /** Sets the velocity that a momentum causes; the transpose of {@link #toMomentumChange}. */
    void toVelocity(double[] momentum, double[] velocity);
  }

  // The integrator's coefficients. A kick updates the momentum, and a drift the position.
  private static final double OUTER_KICK = 0.11888010966548;
  private static final double OUTER_DRIFT = 0.29619504261126;
  private static final double[] KICKS = {OUTER_KICK, 0.5 - OUTER_KICK, 0.5 - OUTER_KICK};
  private static final double[] DRIFTS = {OUTER_DRIFT, 1 - 2 * OUTER_DRIFT, OUTER_DRIFT};

  /**
   * On a standard normal, a length of pi / 2 gives an independent draw. A little more allows for
   * directions that are wider than the mass matrix says.
   */
  private static final double TRAJECTORY_LENGTH = 1.8;

  /** Bounds the cost of a trajectory when the step size is small, by shortening it. */
  private static final int MOST_STEPS = 8;

  /** A trajectory whose energy grows by this much has diverged, as in Stan. */
  private static final double DIVERGENT_ERROR = 1000;

  /** Stan's default, which leaves a margin for curvature that varies over the posterior. */
  private static final double TARGET_ACCEPTANCE = 0.8;

  /**
   * The share of trajectories with short steps, small enough to cost little where none is needed.
   */
  private static final double SHORT_STEP_SHARE = 0.1;

  /** After warm-up, second tries do most of their work. */
  private static final double LATER_SHORT_STEP_SHARE = 0.03;

  /** Steps this much shorter stay stable under about ten times the curvature. */
  private static final double SHORT_STEP_FACTOR = 0.3;

  /**
   * Other steps vary by up to this share, so that no direction's period matches every trajectory.
   */
  private static final double STEP_JITTER = 0.2;

  /** Long and ordinary trajectories suit different directions, so each kind gets an even share. */
  private static final double STRETCHED_SHARE = 0.5;

  /** A trajectory less likely than this to be accepted was unstable, and not merely unlucky. */
  private static final double RETRIED_ACCEPTANCE = 0.01;

  /** A second try cuts each step into this many. */
  private static final int RETRY_DIVISIONS = 3;

  private final StepSize stepSize = new StepSize(1, TRAJECTORY_LENGTH, TARGET_ACCEPTANCE);
  private final TrajectoryStretch stretch;
  private final double[] proposal;
  private final double[] momentum;
  private final double[] work;
  private final double[] startMomentum;
  private final double[] startGradient;
  private long divergences;

  /** Takes a factor that lengthens some trajectories, to explore what the mass matrix misses. */
  public Hamiltonian(int dimension, double stretch) {
    this(dimension, TrajectoryStretch.fixed(stretch));
  }

  public Hamiltonian(int dimension, TrajectoryStretch stretch) {
    this.stretch = stretch;
    proposal = new double[dimension];
    momentum = new double[dimension];
    work = new double[dimension];
    startMomentum = new double[dimension];
    startGradient = new double[dimension];
  }

  public StepSize stepSize() {
    return stepSize;
  }

  @Override
  public void beginTuning() {
    stepSize.beginTuning();
    stretch.beginTuning();
  }

  @Override
  public void endTuning() {
    stepSize.endTuning();
    stretch.endTuning();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    stepSize.saveTuning(out);
    stretch.saveTuning(out);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    stepSize.restoreTuning(in);
    stretch.restoreTuning(in);
  }

  /** Returns how many trajectories have met curvature too sharp for the step size. */
  @Override
  public long divergences() {
    return divergences;
  }

  /** Updates the position in place, and tells whether it moved. */
  public boolean step(DifferentiableDensity target, Metric massMatrix, double[] position, Rng rng) {

    double factor = drawStretch(rng);
    int steps = (int) Math.round(factor * Math.min(MOST_STEPS, TRAJECTORY_LENGTH / stepSize.get()));
    double size = stepSize.get();
    if (factor > 1) {
      // Rounding the steps up could carry a long trajectory round to where it began.
      size = Math.min(size, factor * TRAJECTORY_LENGTH / steps);
    }
    // An occasional short step frees a chain from a region of unusually high curvature.
    boolean isShort =
        rng.uniform() < (stepSize.isTuning() ? SHORT_STEP_SHARE : LATER_SHORT_STEP_SHARE);
    size *= isShort ? SHORT_STEP_FACTOR : rng.uniform(1 - STEP_JITTER, 1 + STEP_JITTER);
    massMatrix.drawMomentum(startMomentum, rng);
    double before = target.evaluate(position, startGradient, true) - kineticEnergy(startMomentum);
    startFrom(position);
    double after = integrate(target, massMatrix, size, steps);
    double acceptance = acceptance(after - before);
    stepSize.observe(acceptance);
    boolean accepted = rng.uniform() < acceptance;
    stretch.observe(position, proposal, accepted && factor == 1 && !isShort);
    if (accepted) {
      System.arraycopy(proposal, 0, position, 0, position.length);
    } else if (acceptance < RETRIED_ACCEPTANCE && !stepSize.isTuning()) {
      double level = before + Math.log((1 - acceptance) * rng.uniform());
      accepted = retry(target, massMatrix, position, size, steps, level);
    }
    divergences += !accepted && isDivergent(before, after) ? 1 : 0;
    return accepted;
  }

  private static boolean isDivergent(double before, double after) {
    return !(Double.isFinite(after) && before - after < DIVERGENT_ERROR);
  }

  private double drawStretch(Rng rng) {
    return stretch.get() > 1 && rng.uniform() < STRETCHED_SHARE ? stretch.get() : 1;
  }

  /**
   * Runs the trajectory again in shorter steps. For the move to be reversible, the first try must
   * also fail on the way back from its end.
   *
   * @param level what minus the end's energy, plus the log chance of that failure, must exceed
   */
  private boolean retry(
      DifferentiableDensity target,
      Metric massMatrix,
      double[] position,
      double size,
      int steps,
      double level) {
    startFrom(position);
    double after = integrate(target, massMatrix, size / RETRY_DIVISIONS, steps * RETRY_DIVISIONS);
    if (!(Double.isFinite(after) && after > level)) {
      return false;
    }
    double[] end = proposal.clone();
    Vectors.scale(-1, momentum, momentum, momentum.length);
    target.evaluate(proposal, work, true);
    double back = acceptance(integrate(target, massMatrix, size, steps) - after);
    boolean accepted = back < RETRIED_ACCEPTANCE && after + Math.log1p(-back) > level;
    if (accepted) {
      System.arraycopy(end, 0, position, 0, position.length);
    }
    return accepted;
  }

  private void startFrom(double[] position) {
    System.arraycopy(position, 0, proposal, 0, position.length);
    System.arraycopy(startMomentum, 0, momentum, 0, position.length);
    System.arraycopy(startGradient, 0, work, 0, position.length);
  }

  private static double acceptance(double logRatio) {
    return Double.isFinite(logRatio) ? Math.min(1, Math.exp(logRatio)) : 0;
  }

  /** Integrates from the gradient in the work array, and returns minus the final energy. */
  private double integrate(
      DifferentiableDensity target, Metric massMatrix, double size, int steps) {
    double logDensity = Double.NaN;
    int stages = steps * DRIFTS.length;
    try {
      for (int stage = 0; stage < stages; stage++) {
        int phase = stage % DRIFTS.length;
        // One step's last kick and the next one's first use the same gradient.
        kick(massMatrix, size * KICKS[phase] * (phase == 0 && stage > 0 ? 2 : 1));
        massMatrix.toVelocity(momentum, work);
        Vectors.addScaled(size * DRIFTS[phase], work, proposal, proposal.length);
        logDensity = target.evaluate(proposal, work, stage == stages - 1);
      }
    } catch (NumericalException divergence) {
      return Double.NaN;
    }
    kick(massMatrix, size * OUTER_KICK);
    return logDensity - kineticEnergy(momentum);
  }

  private void kick(Metric massMatrix, double size) {
    massMatrix.toMomentumChange(work);
    Vectors.addScaled(size, work, momentum, momentum.length);
  }

  private static double kineticEnergy(double[] momentum) {
    return 0.5 * Vectors.dot(momentum, momentum, momentum.length);
  }
}
