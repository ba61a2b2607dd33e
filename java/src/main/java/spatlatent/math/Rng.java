package spatlatent.math;

import java.util.stream.IntStream;
import org.apache.commons.rng.JumpableUniformRandomProvider;
import org.apache.commons.rng.RestorableUniformRandomProvider;
import org.apache.commons.rng.core.RandomProviderDefaultState;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.rng.simple.RandomSource;

/**
 * Random variates from one stream of xoshiro256++, which can jump ahead to give each chain a stream
 * of its own. No sampler here caches a spare value, so the generator's state is all that a
 * checkpoint needs. See Blackman and Vigna (2021), "Scrambled linear pseudorandom number
 * generators", ACM Transactions on Mathematical Software 47.
 */
public final class Rng {
  /** Keeps the reciprocal of a gamma variate of tiny shape finite. */
  private static final double SMALLEST_GAMMA = 1e-150;

  private final RestorableUniformRandomProvider source;
  private final ZigguratSampler.NormalizedGaussian normal;
  private final ZigguratSampler.Exponential exponential;

  /** Opens one of a seed's streams, which never overlap. */
  public Rng(long seed, int stream) {
    source = RandomSource.XO_SHI_RO_256_PP.create(seed);
    for (int i = 0; i < stream; i++) {
      ((JumpableUniformRandomProvider) source).jump();
    }
    normal = ZigguratSampler.NormalizedGaussian.of(source);
    exponential = ZigguratSampler.Exponential.of(source);
  }

  /** Draws from [0, 1). */
  public double uniform() {
    return source.nextDouble();
  }

  /** Draws from [lower, upper). */
  public double uniform(double lower, double upper) {
    return lower + (upper - lower) * uniform();
  }

  /** Draws a whole number from 0 to bound - 1. */
  public int index(int bound) {
    return source.nextInt(bound);
  }

  /** Draws an index with probability proportional to its weight. */
  public int category(double[] weights) {
    return category(weights, weights.length, Vectors.sum(weights, 0, weights.length));
  }

  /** Draws one of the first indices in proportion to its weight, given those weights' total. */
  public int category(double[] weights, int count, double total) {
    return category(weights, 0, count, total);
  }

  private int category(double[] weights, int from, int to, double total) {
    double remaining = uniform() * total;
    int index = from;
    while (index < to - 1 && remaining >= weights[index]) {
      remaining -= weights[index++];
    }
    return index;
  }

  /** Takes the number of trials that fell on an index. */
  @FunctionalInterface
  public interface Tally {
    void add(int index, int trials);
  }

  /**
   * Draws a range's indices many times in proportion to their weights, given those weights' total.
   * Running sums of exponential variates are sorted uniform ones, which need only one scan.
   */
  public void multinomial(
      double[] weights, int from, int to, double total, int trials, Tally tally) {
    if (to - from == 1 || trials == 1) {
      tally.add(to - from == 1 ? from : category(weights, from, to, total), trials);
      return;
    }
    double[] sorted = new double[trials];
    double sum = exponential.sample();
    for (int trial = 0; trial < trials; trial++) {
      sorted[trial] = sum;
      sum += exponential.sample();
    }
    double scale = sum / total;
    double reached = 0;
    for (int index = from, done = 0; done < trials; index++) {
      reached = index == to - 1 ? Double.POSITIVE_INFINITY : reached + weights[index] * scale;
      int before = done;
      while (done < trials && !(sorted[done] >= reached)) {
        done++;
      }
      if (done > before) {
        tally.add(index, done - before);
      }
    }
  }

  /** Draws among the first indices by the logs of their weights, which are overwritten. */
  public int categoryOfLogs(double[] weights, int count) {
    double largest = Vectors.largest(weights, count);
    if (!Double.isFinite(largest)) {
      throw new NumericalException("the largest of some log weights is " + largest);
    }
    double total = 0;
    for (int i = 0; i < count; i++) {
      total += Math.exp(weights[i] - largest);
      weights[i] = total;
    }
    double level = uniform() * total;
    int index = 0;
    for (int i = 0; i < count - 1; i++) {
      index += weights[i] <= level ? 1 : 0;
    }
    return index;
  }

  /** Puts the first elements in a random order. */
  public void shuffle(int[] values, int count) {
    for (int i = count - 1; i > 0; i--) {
      int other = index(i + 1);
      int value = values[i];
      values[i] = values[other];
      values[other] = value;
    }
  }

  /** Returns the numbers from 0 to count - 1 in a random order. */
  public int[] permutation(int count) {
    int[] order = IntStream.range(0, count).toArray();
    shuffle(order, count);
    return order;
  }

  public double normal() {
    return normal.sample();
  }

  public double[] normals(int count) {
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      values[i] = normal();
    }
    return values;
  }

  public double chiSquared(double df) {
    double draw = AhrensDieterMarsagliaTsangGammaSampler.of(source, df / 2, 2).sample();
    return Math.max(draw, SMALLEST_GAMMA);
  }

  /**
   * Returns the log of a gamma variate of rate 1, which for a small shape would itself underflow.
   */
  public double logGammaVariate(double shape) {
    if (!(shape >= 0)) {
      throw new NumericalException("a gamma distribution's shape is " + shape);
    }
    if (shape == 1) {
      return Math.log(Double.MIN_NORMAL - Math.log(1 - uniform()));
    }
    return shape > 1
        ? Math.log(chiSquared(2 * shape) / 2)
        : logGammaVariate(shape + 1) + Math.log(1 - uniform()) / shape;
  }

  /**
   * Draws the number of successes in any whole number of trials. Each beta variate is the middle
   * one of the trials' uniform variates, and settles half of them: Devroye (1986), "Non-Uniform
   * Random Variate Generation", chapter 10.
   */
  public double binomial(double trials, double probability) {
    double successes = 0;
    double chance = probability;
    for (double left = trials; left > 0; ) {
      double rank = Math.floor(left / 2) + 1;
      double below = chiSquared(2 * rank);
      double middle = below / (below + chiSquared(2 * (left + 1 - rank)));
      if (middle < chance) {
        successes += rank;
        left -= rank;
        chance = (chance - middle) / (1 - middle);
      } else {
        left = rank - 1;
        chance /= middle;
      }
    }
    return successes;
  }

  /**
   * Draws a Poisson count, or NaN without a mean. Beyond the range of an int it is all but normal.
   */
  public double poisson(double mean) {
    if (!Double.isFinite(mean)) {
      return mean;
    }
    if (mean > Integer.MAX_VALUE / 2.0) {
      return Math.rint(mean + Math.sqrt(mean) * normal());
    }
    return mean > 0 ? PoissonSampler.of(source, mean).sample() : 0;
  }

  /** Returns the generator's state, a byte per element. */
  public double[] save() {
    byte[] bytes = ((RandomProviderDefaultState) source.saveState()).getState();
    double[] state = new double[bytes.length];
    for (int i = 0; i < bytes.length; i++) {
      state[i] = bytes[i];
    }
    return state;
  }

  public void restore(double[] state) {
    byte[] bytes = new byte[state.length];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) state[i];
    }
    source.restoreState(new RandomProviderDefaultState(bytes));
  }
}
