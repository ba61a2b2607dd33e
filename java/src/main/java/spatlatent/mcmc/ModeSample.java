package spatlatent.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;

/**
 * A few states from one mode, kept so as to tell it from other modes. Each is summarised by {@link
 * Chain#describeMode}, and then by a count sketch, which keeps distances in little memory: see
 * Charikar, Chen and Farach-Colton (2002), "Finding frequent items in data streams", ICALP.
 */
public final class ModeSample {
  /** This many buckets give a squared distance to about 12%. */
  private static final int BUCKETS = 128;

  /**
   * The squared distance that a few slowly mixing parameters can put between two samples of one
   * mode. Only a larger one is evidence of two modes.
   */
  private static final double DRIFT = 20;

  private final RunningMoments sketches = new RunningMoments();
  private int count;

  /** Returns the sample of one state, such as a local maximum. */
  public static ModeSample of(Consumer<DoubleConsumer> description) {
    var sample = new ModeSample();
    sample.add(description);
    return sample;
  }

  public void add(Consumer<DoubleConsumer> description) {
    sketches.observe(sketch(description));
    count++;
  }

  /** Returns the sketches of both a chain's descriptions, end to end. */
  public static double[] sketch(Chain chain) {
    return Vectors.concatenate(sketch(chain::describeMode), sketch(chain::describeParameters));
  }

  private static double[] sketch(Consumer<DoubleConsumer> description) {
    double[] sketch = new double[BUCKETS];
    // Every sketch must hash alike, so this is not a chain's generator.
    var hash = new SplittableRandom(0);
    description.accept(
        value -> sketch[hash.nextInt(BUCKETS)] += hash.nextBoolean() ? value : -value);
    return sketch;
  }

  /** Tells whether two samples' means lie further apart than the states within either do. */
  public boolean isApartFrom(ModeSample other) {
    double[] difference = sketches.means().clone();
    Vectors.addScaled(-1, other.sketches.means(), difference, BUCKETS);
    return Vectors.dot(difference, difference, BUCKETS) > DRIFT + variance() + other.variance();
  }

  private double variance() {
    return count > 1 ? Arrays.stream(sketches.variances()).sum() : 0;
  }
}
