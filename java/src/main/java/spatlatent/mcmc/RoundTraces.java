package spatlatent.mcmc;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Compares the chains' mode scores and modes over one round of warm-up. */
final class RoundTraces {
  private final double[] earlyMeans;
  private final double[] lateMeans;
  private final double spread;
  private final ModeSample[] modes;

  RoundTraces(double[][] traces, ModeSample[] modes) {
    this.modes = modes;
    int length = traces[0].length;
    int half = (length + 1) / 2;
    int late = length - half;
    earlyMeans = Arrays.stream(traces).mapToDouble(t -> StatUtils.mean(t, 0, half)).toArray();
    lateMeans = Arrays.stream(traces).mapToDouble(t -> StatUtils.mean(t, late, half)).toArray();
    double[] variances =
        Arrays.stream(traces).mapToDouble(t -> StatUtils.variance(t, late, half)).toArray();
    spread = Math.sqrt(StatUtils.mean(variances));
  }

  /** Returns the chain with the highest score. */
  int leader() {
    return IntStream.range(0, lateMeans.length)
        .boxed()
        .max(Comparator.comparingDouble(chain -> lateMeans[chain]))
        .orElseThrow();
  }

  /** Returns the standard deviation of the score within a chain. */
  double scoreDeviation() {
    return spread;
  }

  /** Returns how far a chain's score is behind the leader's. */
  double gap(int chain) {
    return lateMeans[leader()] - lateMeans[chain];
  }

  /** Tells whether a chain was in another part of the posterior than the leader. */
  boolean isApart(int chain) {
    return modes[chain].isApartFrom(modes[leader()]);
  }

  /**
   * Tells whether the chains share a mode, and the mean score in each half of each chain lies
   * within one standard deviation of their common level.
   */
  boolean settled() {
    double level = StatUtils.mean(lateMeans);
    return levelled()
        && Arrays.stream(new double[][] {earlyMeans, lateMeans})
            .flatMapToDouble(Arrays::stream)
            .allMatch(mean -> Math.abs(mean - level) <= spread);
  }

  /**
   * Tells whether the chains share a mode, and have together stopped climbing. Slow chains can then
   * still differ in their scores, which more warm-up would not mend.
   */
  boolean levelled() {
    return IntStream.range(0, modes.length).noneMatch(this::isApart) && isFlat();
  }

  /** Tells whether the chains have together stopped climbing, in whatever modes. */
  boolean isFlat() {
    return Math.abs(StatUtils.mean(lateMeans) - StatUtils.mean(earlyMeans)) <= spread;
  }
}
