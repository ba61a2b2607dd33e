package spatlatent.mcmc;

import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;

/**
 * How many cycles of some steps a chain takes in one iteration. Its other steps, and storing,
 * relabelling and judging a draw, can cost more than a cycle, so a chain that mixes slowly takes
 * several. Warm-up sets the number from the jumps between iterations.
 */
public final class CycleCount implements Tunable {
  /** The autocorrelation time to aim for, in iterations; a shorter one would waste cycles. */
  private static final double TARGET_TIME = 3;

  private final int most;
  private int count = 1;
  private boolean tuning;
  private double[] last = new double[0];
  private RunningMoments points = new RunningMoments();
  private RunningMoments jumps = new RunningMoments();

  public CycleCount(int most) {
    this.most = most;
  }

  public int get() {
    return count;
  }

  /** Learns from the parameters after an iteration, if tuning. */
  public void observe(Supplier<double[]> parameters) {
    if (!tuning || most == 1) {
      return;
    }
    double[] values = parameters.get();
    points.observe(values);
    if (last.length > 0) {
      Vectors.addScaled(-1, values, last, last.length);
      jumps.observe(last);
    }
    last = values;
  }

  @Override
  public void beginTuning() {
    tuning = true;
    last = new double[0];
    points = new RunningMoments();
    jumps = new RunningMoments();
  }

  /**
   * A first-order autoregression's time is four times its variance over its mean squared jump, less
   * 1.
   */
  @Override
  public void endTuning() {
    tuning = false;
    double longest = 0;
    double[] variances = points.variances();
    double[] squaredJumps = jumps.variances();
    for (int i = 0; i < squaredJumps.length; i++) {
      if (squaredJumps[i] > 0) {
        longest = Math.max(longest, 4 * variances[i] / squaredJumps[i] - 1);
      }
    }
    count = (int) Math.max(1, Math.min(most, Math.round(count * longest / TARGET_TIME)));
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("count", count);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    count = (int) in.scalar("count");
  }
}
