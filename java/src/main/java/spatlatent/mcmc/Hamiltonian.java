package spatlatent.mcmc;

import spatlatent.math.DifferentiableDensity;
import spatlatent.math.NamedArrays;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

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
 * <p>No one step size suits a posterior whose curvature varies a hundredfold, as a mixture's does
 * when a component shrinks to a few rows. So after warm-up each trajectory finds its own: it takes
 * the longest steps, of a few sizes, that keep its energy steady. That is a delayed rejection; see
 * Modi, Barnett and Carpenter (2024), "Delayed rejection Hamiltonian Monte Carlo for sampling
 * multiscale distributions", Bayesian Analysis 19.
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

  // The integrator's coefficients. A kick updates the momentum, and a drift the point.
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

  /** A trajectory whose energy changes by this much has diverged, as in Stan. */
  private static final double DIVERGENT_ERROR = 1000;

  /** Stan's default, which leaves a margin for curvature that varies over the posterior. */
  private static final double TARGET_ACCEPTANCE = 0.8;

  /**
   * The share of trajectories with short steps, small enough to cost little where none is needed.
   */
  private static final double SHORT_STEP_SHARE = 0.1;

  /** After warm-up, refined steps do most of their work. */
  private static final double LATER_SHORT_STEP_SHARE = 0.03;

  /** Steps this much shorter stay stable under about ten times the curvature. */
  private static final double SHORT_STEP_FACTOR = 0.3;

  /**
   * Other steps vary by up to this share, so that no direction's period matches every trajectory.
   */
  private static final double STEP_JITTER = 0.2;

  /** Long and ordinary trajectories suit different directions, so each kind gets an even share. */
  private static final double LONG_SHARE = 0.5;

  /** A trajectory whose energy changes by more than this was unstable, and not merely unlucky. */
  private static final double UNSTABLE_ERROR = Math.log(100);

  /** Each refinement cuts a step into this many. */
  private static final int DIVISIONS = 3;

  /** This many refinements stay stable when a component that was empty in warm-up fills. */
  private static final int MOST_REFINEMENTS = 5;

  private final StepSize stepSize = new StepSize(1, TRAJECTORY_LENGTH, TARGET_ACCEPTANCE);
  private final TrajectoryReach reach;
  private final double[] proposal;
  private final double[] momentum;
  private final double[] work;
  private final double[] startMomentum;
  private final double[] startGradient;

  /** Takes a factor that lengthens some trajectories, to explore what the mass matrix misses. */
  public Hamiltonian(int dimension, double reach) {
    this(dimension, TrajectoryReach.fixed(reach));
  }

  public Hamiltonian(int dimension, TrajectoryReach reach) {
    this.reach = reach;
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
    reach.beginTuning();
  }

  @Override
  public void endTuning() {
    stepSize.endTuning();
    reach.endTuning();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    stepSize.saveTuning(out);
    reach.saveTuning(out);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    stepSize.restoreTuning(in);
    reach.restoreTuning(in);
  }

  /** Updates the point in place. */
  public Move step(DifferentiableDensity target, Metric massMatrix, double[] point, Rng rng) {
    Path path = drawPath(target, massMatrix, rng);
    massMatrix.drawMomentum(startMomentum, rng);
    double before = target.evaluate(point, startGradient, true) - kineticEnergy(startMomentum);
    startFrom(point);
    double after = integrate(path, 0);
    if (!stepSize.isTuning() && !isStable(before, after)) {
      return refine(path, point, before, isDivergent(before, after), rng);
    }
    if (after - before > UNSTABLE_ERROR) {
      after = confirmClimb(path, point, before);
    }
    double acceptance = acceptance(after - before);
    stepSize.observe(acceptance);
    boolean accepted = rng.uniform() < acceptance;
    reach.observe(point, proposal, accepted && path.usual());
    if (accepted) {
      System.arraycopy(proposal, 0, point, 0, point.length);
    }
    return !accepted && isDivergent(before, after) ? Move.DIVERGED : Move.of(accepted);
  }

  /**
   * A trajectory's target and mass matrix, and its steps before any refinement.
   *
   * @param usual whether it is neither long nor in short steps
   */
  private record Path(
      DifferentiableDensity target, Metric massMatrix, double size, int steps, boolean usual) {}

  private Path drawPath(DifferentiableDensity target, Metric massMatrix, Rng rng) {
    double factor = drawReach(rng);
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
    return new Path(target, massMatrix, size, steps, factor == 1 && !isShort);
  }

  /**
   * Runs an unstable trajectory again in ever shorter steps. If none is stable, a first try that
   * diverged is counted.
   */
  private Move refine(Path path, double[] point, double before, boolean diverged, Rng rng) {
    for (int level = 1; level <= MOST_REFINEMENTS; level++) {
      startFrom(point);
      double after = integrate(path, level);
      if (isStable(before, after)) {
        return Move.of(
            rng.uniform() < acceptance(after - before)
                && moveIfReversible(path, level, after, point));
      }
    }
    return diverged ? Move.DIVERGED : Move.REJECTED;
  }

  /** It is the same in both directions, which keeps the choice of step size reversible. */
  private static boolean isStable(double before, double after) {
    return Math.abs(after - before) < UNSTABLE_ERROR;
  }

  private static boolean isDivergent(double before, double after) {
    return !(Math.abs(after - before) < DIVERGENT_ERROR);
  }

  private double drawReach(Rng rng) {
    return reach.get() > 1 && rng.uniform() < LONG_SHARE ? reach.get() : 1;
  }

  /**
   * A chain in warm-up may still be climbing, and then loses much energy. But so does a trajectory
   * that diverges to where the density has lost its digits. Refined steps tell the two apart.
   *
   * @return minus the energy at their end, or NaN if no climb could lose so much
   */
  private double confirmClimb(Path path, double[] point, double before) {
    startFrom(point);
    double after = integrate(path, 1);
    return after - before < DIVERGENT_ERROR + Math.abs(before) ? after : Double.NaN;
  }

  /**
   * Moves to the end of a refined trajectory, if the way back would be refined as often.
   *
   * @param atEnd minus the energy there
   */
  private boolean moveIfReversible(Path path, int level, double atEnd, double[] point) {
    double[] end = proposal.clone();
    Vectors.scale(-1, momentum, startMomentum, momentum.length);
    path.target().evaluate(end, startGradient, true);
    for (int coarser = 0; coarser < level; coarser++) {
      startFrom(end);
      if (isStable(atEnd, integrate(path, coarser))) {
        return false;
      }
    }
    System.arraycopy(end, 0, point, 0, point.length);
    return true;
  }

  private void startFrom(double[] point) {
    System.arraycopy(point, 0, proposal, 0, point.length);
    System.arraycopy(startMomentum, 0, momentum, 0, point.length);
    System.arraycopy(startGradient, 0, work, 0, point.length);
  }

  private static double acceptance(double logRatio) {
    return Double.isFinite(logRatio) ? Math.min(1, Math.exp(logRatio)) : 0;
  }

  /**
   * Integrates from the gradient in the work array, in steps that are refined a number of times,
   * and returns minus the final energy. Beyond the first refinement, the cost is bounded by
   * shortening the trajectory.
   */
  private double integrate(Path path, int level) {
    Metric massMatrix = path.massMatrix();
    int parts = (int) Math.pow(DIVISIONS, level);
    double size = path.size() / parts;
    int steps = Math.min(path.steps() * parts, Math.max(path.steps() * DIVISIONS, MOST_STEPS));
    double logDensity = Double.NaN;
    int stages = steps * DRIFTS.length;
    try {
      for (int stage = 0; stage < stages; stage++) {
        Workers.stopIfCancelled();
        int phase = stage % DRIFTS.length;
        // One step's last kick and the next one's first use the same gradient.
        kick(massMatrix, size * KICKS[phase] * (phase == 0 && stage > 0 ? 2 : 1));
        massMatrix.toVelocity(momentum, work);
        Vectors.addScaled(size * DRIFTS[phase], work, proposal, proposal.length);
        logDensity = path.target().evaluate(proposal, work, stage == stages - 1);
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
