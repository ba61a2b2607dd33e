package spatlatent.mcmc;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Compares the chains' mode scores over one round of warm-up. */
final class RoundTraces {
  /**
   * A chain this far behind the leader, beyond the usual spread, is taken to be in a minor mode.
   */
  private static final double MINOR_MODE_GAP = 5;

  private final double[] earlyMeans;
  private final double[] lateMeans;
  private final double spread;

  RoundTraces(double[][] traces) {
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

  /** Tells whether a chain seems to be in a minor mode. */
  boolean straggles(int chain) {
    return lateMeans[chain] < lateMeans[leader()] - spread - MINOR_MODE_GAP;
  }

  /** Tells whether both halves of every chain lie within the usual spread of one level. */
  boolean settled() {
    double level = StatUtils.mean(lateMeans);
    return Arrays.stream(new double[][] {earlyMeans, lateMeans})
        .flatMapToDouble(Arrays::stream)
        .allMatch(mean -> Math.abs(mean - level) <= spread);
  }
}
