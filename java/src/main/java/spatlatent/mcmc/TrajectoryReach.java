package spatlatent.mcmc;

import spatlatent.math.NamedArrays;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;

/**
 * How many times as long as usual the longer Hamiltonian trajectories are. A curved ridge or a long
 * tail takes many usual trajectories to cross, each in a new direction, and a single longer one
 * crosses it for less. Within given bounds, warm-up sets the reach from the variable whose spread
 * is largest beside its usual jumps.
 */
public final class TrajectoryReach implements Tunable {
  /**
   * The widest direction is wider than any one variable shows, and a short round sees only part of
   * it.
   */
  private static final double MARGIN = 1.5;

  /** Fewer trajectories say too little, and in the first rounds the chain is still climbing. */
  private static final int FEWEST_TRAJECTORIES = 50;

  private final double least;
  private final double most;
  private double value;
  private boolean tuning;
  private int trajectories;
  private RunningMoments points = new RunningMoments();
  private RunningMoments squaredJumps = new RunningMoments();

  public TrajectoryReach(double least, double most) {
    this.least = least;
    this.most = most;
    value = least;
  }

  public static TrajectoryReach fixed(double value) {
    return new TrajectoryReach(value, value);
  }

  double get() {
    return value;
  }

  /**
   * Learns from a trajectory, if tuning.
   *
   * @param usual whether it had the usual length, and was accepted
   */
  void observe(double[] start, double[] end, boolean usual) {
    if (!tuning) {
      return;
    }
    trajectories++;
    points.observe(start);
    if (usual) {
      double[] squares = Vectors.difference(end, start);
      Vectors.multiply(squares, squares, squares, squares.length);
      squaredJumps.observe(squares);
    }
  }

  @Override
  public void beginTuning() {
    tuning = most > least;
    trajectories = 0;
    points = new RunningMoments();
    squaredJumps = new RunningMoments();
  }

  /** Between independent draws, the mean squared jump would be twice the variance. */
  @Override
  public void endTuning() {
    tuning = false;
    if (trajectories < FEWEST_TRAJECTORIES) {
      return;
    }
    double[] variances = points.variances();
    double[] squares = squaredJumps.means();
    double largest = 0;
    for (int i = 0; i < squares.length; i++) {
      largest = squares[i] > 0 ? Math.max(largest, 2 * variances[i] / squares[i]) : largest;
    }
    value = Math.max(least, Math.min(most, MARGIN * Math.sqrt(largest)));
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("reach", value);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    value = in.scalar("reach");
  }
}
