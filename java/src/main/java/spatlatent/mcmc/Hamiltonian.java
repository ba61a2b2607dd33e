package spatlatent.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import spatlatent.math.DifferentiableDensity;
import spatlatent.math.Rng;
import spatlatent.mcmc.TrajectoryReach.Visit;

/**
 * Hamiltonian Monte Carlo for a target that its mass matrix makes roughly standard normal, so that
 * a short trajectory gives a nearly independent draw. It moves together the many correlated
 * variables on which Gibbs steps are slow. See Neal (2011), "MCMC using Hamiltonian dynamics", in
 * Handbook of Markov Chain Monte Carlo.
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

  /** A trajectory whose energy changes by more than this was unstable, and not merely unlucky. */
  private static final double UNSTABLE_ERROR = Math.log(100);

  /** Each refinement cuts a step into this many. */
  private static final int DIVISIONS = 3;

  /** This many refinements stay stable when a component that was empty in warm-up fills. */
  private static final int MOST_REFINEMENTS = 5;

  private final StepSize stepSize = new StepSize(1, TRAJECTORY_LENGTH, TARGET_ACCEPTANCE);
  private final TrajectoryReach reach;
  private final Phase start;
  private final Phase end;
  private final Phase back;

  public Hamiltonian(int dimension) {
    this(dimension, 0, dimension);
  }

  /** Also takes the range of the variables to whose mixing warm-up suits the trajectories. */
  public Hamiltonian(int dimension, int firstWatched, int endWatched) {
    reach = new TrajectoryReach(firstWatched, endWatched);
    start = new Phase(dimension);
    end = new Phase(dimension);
    back = new Phase(dimension);
  }

  public StepSize stepSize() {
    return stepSize;
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("steps", stepSize);
    action.accept("length", reach);
  }

  /** Updates the point in place. */
  public Move step(DifferentiableDensity target, Metric massMatrix, double[] point, Rng rng) {
    var space = new Phase.Space(target, massMatrix);
    Path path = drawPath(space, rng);
    if (stepSize.isTuning()) {
      return tune(path, point, rng);
    }
    start.start(space, point, rng);
    double after = integrate(path, 0);
    return isStable(start.height(), after)
        ? Move.of(rng.uniform() < acceptance(after) && moveToEnd(point))
        : refine(path, point, isDivergent(start.height(), after), rng);
  }

  private Move tune(Path path, double[] point, Rng rng) {
    List<Visit> visits = new ArrayList<>(List.of(reach.visit(point)));
    start.start(path.space, point, rng);
    end.copyFrom(start);
    int stages = path.isLong ? TrajectoryReach.STAGES : 1;
    for (int stage = 1, done = 0; stage <= stages; stage++) {
      int steps = (stage * path.steps + stages / 2) / stages - done;
      end.advance(path.space, path.size, steps, stage == stages);
      done += steps;
      visits.add(reach.visit(end.point));
    }
    double after =
        end.height() - start.height() > UNSTABLE_ERROR ? confirmClimb(path) : end.height();
    stepSize.observe(acceptance(after));
    reach.observe(visits, acceptance(after));
    boolean accepted = rng.uniform() < acceptance(after) && moveToEnd(point);
    reach.leaveAt(point);
    return !accepted && isDivergent(start.height(), after) ? Move.DIVERGED : Move.of(accepted);
  }

  private boolean moveToEnd(double[] point) {
    System.arraycopy(end.point, 0, point, 0, point.length);
    return true;
  }

  /** A trajectory's steps before any refinement. */
  private record Path(Phase.Space space, double size, int steps, boolean isLong) {
    /** Beyond the first refinement, the cost is bounded by shortening the trajectory. */
    double follow(Phase phase, int direction, int level) {
      int parts = (int) Math.pow(DIVISIONS, level);
      phase.advance(
          space,
          direction * size / parts,
          Math.min(steps * parts, Math.max(steps * DIVISIONS, MOST_STEPS)),
          true);
      return phase.height();
    }
  }

  private Path drawPath(Phase.Space space, Rng rng) {
    double factor = reach.draw(rng);
    int steps =
        (int)
            Math.max(
                1, Math.round(factor * Math.min(MOST_STEPS, TRAJECTORY_LENGTH / stepSize.get())));
    double size = stepSize.get();
    if (factor > 1) {
      // Rounding the steps up could carry a long trajectory round to where it began.
      size = Math.min(size, factor * TRAJECTORY_LENGTH / steps);
    }
    // An occasional short step frees a chain from a region of unusually high curvature.
    boolean isShort =
        rng.uniform() < (stepSize.isTuning() ? SHORT_STEP_SHARE : LATER_SHORT_STEP_SHARE);
    size *= isShort ? SHORT_STEP_FACTOR : rng.uniform(1 - STEP_JITTER, 1 + STEP_JITTER);
    return new Path(space, size, steps, factor > 1);
  }

  /**
   * Runs an unstable trajectory again in ever shorter steps. If none is stable, a first try that
   * diverged is counted.
   */
  private Move refine(Path path, double[] point, boolean diverged, Rng rng) {
    for (int level = 1; level <= MOST_REFINEMENTS; level++) {
      double after = integrate(path, level);
      if (isStable(start.height(), after)) {
        return Move.of(
            rng.uniform() < acceptance(after) && isReversible(path, level) && moveToEnd(point));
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

  /**
   * A chain in warm-up may still be climbing, and then loses much energy. But so does a trajectory
   * that diverges to where the density has lost its digits. Refined steps tell the two apart.
   *
   * @return minus the energy at their end, or NaN if no climb could lose so much
   */
  private double confirmClimb(Path path) {
    double after = integrate(path, 1);
    return after - start.height() < DIVERGENT_ERROR + Math.abs(start.height()) ? after : Double.NaN;
  }

  /** Tells whether the way back from the end would be refined as often. */
  private boolean isReversible(Path path, int level) {
    for (int coarser = 0; coarser < level; coarser++) {
      back.copyFrom(end);
      if (isStable(end.height(), path.follow(back, -1, coarser))) {
        return false;
      }
    }
    return true;
  }

  /** Takes minus the energy at the end. */
  private double acceptance(double after) {
    double logRatio = after - start.height();
    return Double.isFinite(logRatio) ? Math.min(1, Math.exp(logRatio)) : 0;
  }

  /** Runs from the start to the end, and returns minus the energy there. */
  private double integrate(Path path, int level) {
    end.copyFrom(start);
    return path.follow(end, 1, level);
  }
}
