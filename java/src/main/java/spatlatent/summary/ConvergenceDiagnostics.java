package spatlatent.summary;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import spatlatent.math.StandardNormal;
import spatlatent.math.Vectors;

/**
 * The rank-normalised split R-hat and the bulk and tail effective sample sizes of Vehtari, Gelman,
 * Simpson, Carpenter and Buerkner (2021), "Rank-normalization, folding, and localization: an
 * improved R-hat for assessing convergence of MCMC", Bayesian Analysis 16, 667-718. The values are
 * those of the R package posterior. Safe to share.
 */
public final class ConvergenceDiagnostics {
  /** Blom's offset, with which normal scores are nearly the expected order statistics. */
  private static final double RANK_OFFSET = 3.0 / 8;

  /** The probability of each tail whose quantile is judged. */
  private static final double TAIL = 0.05;

  /** Shorter halves have no autocorrelation to estimate. */
  private static final int SHORTEST_HALF = 3;

  /** The autocorrelations at the last few lags rest on too few draws to be used. */
  private static final int UNUSED_LAGS = 5;

  private final int draws;
  private final int halves;
  private final int length;

  /** By twice the rank less 2, since tied draws share the mean of their ranks. */
  private final double[] normalScores;

  /** Takes the number of chains, and of draws in each. */
  public ConvergenceDiagnostics(int chains, int draws) {
    this.draws = draws;
    halves = 2 * chains;
    length = draws / 2;
    int count = halves * length;
    normalScores = new double[2 * count];
    Arrays.setAll(
        normalScores,
        i -> StandardNormal.quantile((1 + 0.5 * i - RANK_OFFSET) / (count + 1 - 2 * RANK_OFFSET)));
  }

  /** Each is NaN if the draws are too few, all alike, or not all numbers. */
  public record Result(double rhat, double bulkSize, double tailSize) {}

  /** Diagnoses one variable's draws, chain after chain. */
  public Result of(double[] values) {
    if (length < 2 || Arrays.stream(values).anyMatch(Double::isNaN)) {
      return new Result(Double.NaN, Double.NaN, Double.NaN);
    }
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    double median = (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    double[] split = withoutMiddleDraws(values);
    double[][] bulk = scoresByHalf(split);
    double[][] folded = scoresByHalf(Arrays.stream(split).map(x -> Math.abs(x - median)).toArray());
    double tail =
        Math.min(
            effectiveSize(indicators(split, quantile(sorted, TAIL))),
            effectiveSize(indicators(split, quantile(sorted, 1 - TAIL))));
    boolean finite = Double.isFinite(sorted[0]) && Double.isFinite(sorted[sorted.length - 1]);
    return new Result(
        Math.max(spreadOf(bulk).rhat(0), spreadOf(folded).rhat(0)),
        effectiveSize(bulk),
        finite ? tail : Double.NaN);
  }

  /** Interpolates as R does, which leaves a tied value exact. */
  private static double quantile(double[] sorted, double probability) {
    double rank = 1 + (sorted.length - 1) * probability;
    double lower = sorted[(int) rank - 1];
    double upper = sorted[(int) Math.ceil(rank) - 1];
    double share = rank - (int) rank;
    return lower == upper ? lower : (1 - share) * lower + share * upper;
  }

  /** Returns, by half, 1 for each value that is at most a bound. */
  private double[][] indicators(double[] values, double bound) {
    double[][] indicators = new double[halves][length];
    for (int i = 0; i < values.length; i++) {
      indicators[i / length][i % length] = values[i] <= bound ? 1 : 0;
    }
    return indicators;
  }

  /** A chain of odd length has a draw that is in neither half. */
  private double[] withoutMiddleDraws(double[] values) {
    double[] split = new double[halves * length];
    for (int half = 0; half < halves; half++) {
      int from = half / 2 * draws + half % 2 * (draws - length);
      System.arraycopy(values, from, split, half * length, length);
    }
    return split;
  }

  private double[][] scoresByHalf(double[] values) {
    int[] order = Vectors.order(values);
    double[][] scores = new double[halves][length];
    int first = 0;
    for (int last = 0; last < order.length; last++) {
      if (last + 1 == order.length || values[order[last + 1]] != values[order[first]]) {
        double score = normalScores[first + last];
        for (; first <= last; first++) {
          scores[order[first] / length][order[first] % length] = score;
        }
      }
    }
    return scores;
  }

  private HalfChains spreadOf(double[][] scores) {
    return HalfChains.of(
        Arrays.stream(scores).mapToDouble(Vectors::mean).toArray(),
        Arrays.stream(scores).mapToDouble(StatUtils::variance).toArray(),
        length);
  }

  private double effectiveSize(double[][] scores) {
    HalfChains spread = spreadOf(scores);
    double pooled = spread.pooled();
    if (length < SHORTEST_HALF || pooled == 0) {
      return Double.NaN;
    }
    double[] correlations = autocovariances(scores);
    Arrays.setAll(
        correlations, lag -> lag == 0 ? 1 : 1 - (spread.within() - correlations[lag]) / pooled);
    double count = halves * (double) length;
    // Antithetic chains would otherwise claim any size, from a time near zero.
    return count / Math.max(autocorrelationTime(correlations), 1 / Math.log10(count));
  }

  /** Returns their mean over the halves, by lag, from the mean of the power spectra. */
  private double[] autocovariances(double[][] scores) {
    int padded = Integer.highestOneBit(4 * length - 1);
    double[][] power = new double[2][padded];
    for (int half = 0; half < halves; half += 2) {
      // With two series as the real and imaginary parts, the result's real part is their sum.
      double[][] pair = {centred(scores[half], padded), centred(scores[half + 1], padded)};
      FastFourierTransformer.transformInPlace(
          pair, DftNormalization.STANDARD, TransformType.FORWARD);
      for (double[] part : pair) {
        Vectors.addProduct(1.0 / halves / length, part, part, power[0], padded);
      }
    }
    FastFourierTransformer.transformInPlace(
        power, DftNormalization.STANDARD, TransformType.INVERSE);
    return Arrays.copyOf(power[0], length);
  }

  private static double[] centred(double[] values, int padded) {
    double[] centred = Arrays.copyOf(values, padded);
    Vectors.shift(-Vectors.mean(values), centred, values.length);
    return centred;
  }

  /**
   * Sums pairs of lags while they are positive, none counting more than the last: Geyer (1992),
   * "Practical Markov chain Monte Carlo", Statistical Science 7, 473-483.
   */
  private double autocorrelationTime(double[] correlations) {
    double sum = 0;
    double smallest = Double.POSITIVE_INFINITY;
    int lag = 0;
    for (; lag < length - UNUSED_LAGS && correlations[lag] + correlations[lag + 1] > 0; lag += 2) {
      smallest = Math.min(smallest, correlations[lag] + correlations[lag + 1]);
      sum += smallest;
    }
    // The next even lag counts half, which steadies the estimate for antithetic chains.
    boolean counts = correlations[lag] > 0 || correlations[lag] + correlations[lag + 1] >= 0;
    return 2 * (lag == 0 ? 1 : sum) - 1 + (counts ? correlations[lag] : 0);
  }
}
