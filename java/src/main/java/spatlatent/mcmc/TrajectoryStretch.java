package spatlatent.mcmc;

import spatlatent.math.NamedArrays;
import spatlatent.math.RunningMoments;

/**
 * How many times as long as usual the longer Hamiltonian trajectories are. A mass matrix that
 * matches the curvature understates the spread along a curved ridge or a long tail, and a
 * trajectory must be as many times longer to cross it. Within given bounds, warm-up sets this from
 * the variable whose spread is understated most.
 */
public final class TrajectoryStretch implements Tunable {
  /**
   * The widest direction is wider than any one variable shows, and a short round sees only part of
   * it.
   */
  private static final double MARGIN = 1.5;

  /** Variances from fewer trajectories say too little. */
  private static final int FEWEST_TRAJECTORIES = 20;

  private final double least;
  private final double most;
  private double value;
  private boolean tuning;
  private int trajectories;
  private RunningMoments positions = new RunningMoments();
  private RunningMoments velocities = new RunningMoments();

  public TrajectoryStretch(double least, double most) {
    this.least = least;
    this.most = most;
    value = least;
  }

  public static TrajectoryStretch fixed(double value) {
    return new TrajectoryStretch(value, value);
  }

  double get() {
    return value;
  }

  boolean isTuning() {
    return tuning;
  }

  /** Takes the start of a trajectory. Velocities have the spread that the mass matrix implies. */
  void observe(double[] position, double[] velocity) {
    positions.observe(position);
    velocities.observe(velocity);
    trajectories++;
  }

  @Override
  public void beginTuning() {
    tuning = most > least;
    trajectories = 0;
    positions = new RunningMoments();
    velocities = new RunningMoments();
  }

  @Override
  public void endTuning() {
    tuning = false;
    if (trajectories < FEWEST_TRAJECTORIES) {
      return;
    }
    double[] actual = positions.variances();
    double[] implied = velocities.variances();
    double largest = 0;
    for (int i = 0; i < actual.length; i++) {
      largest = implied[i] > 0 ? Math.max(largest, actual[i] / implied[i]) : largest;
    }
    value = Math.max(least, Math.min(most, MARGIN * Math.sqrt(largest)));
  }

  @Override
  public void saveTuning(NamedArrays out) {
    if (most > least) {
      out.put("stretch", value);
    }
  }

  /** A chain that was saved without a stretch takes the least. */
  @Override
  public void restoreTuning(NamedArrays in) {
    value = in.has("stretch") ? in.scalar("stretch") : least;
  }
}
