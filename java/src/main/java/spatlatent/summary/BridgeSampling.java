package spatlatent.summary;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * The integral of a density over one mode, from draws in it and from a {@link FittedCopula} of
 * other such draws. See Meng and Wong (1996), "Simulating ratios of normalizing constants via a
 * simple identity", Statistica Sinica 6.
 */
public final class BridgeSampling {
  /** A converged mode has about this many independent draws, so more would add little. */
  private static final int EVALUATED_DRAWS = 600;

  // The proposals are doubled until the error is small enough, or they have taken a few seconds.
  private static final int MOST_PROPOSALS = 30_000;
  private static final double MOST_WORK = 1e9;

  /** Successive draws are alike, so errors come from the means of this many runs of them. */
  private static final int BATCHES = 20;

  private static final int ITERATIONS = 60;

  /** The log of an integral, and that logarithm's standard error. */
  public record Estimate(double logMass, double error) {
    public static final Estimate UNKNOWN = new Estimate(Double.NaN, Double.POSITIVE_INFINITY);
  }

  private BridgeSampling() {}

  /** Fits the proposal to all but the last quarter of the points, and evaluates some of that. */
  public static Estimate of(
      ToDoubleFunction<double[]> logDensity, double[][] points, double enoughError, Rng rng) {
    int fitted = 3 * points.length / 4;
    int held = points.length - fitted;
    if (fitted <= 2 * points[0].length || held < BATCHES) {
      return Estimate.UNKNOWN;
    }
    var proposal = new FittedCopula(Arrays.copyOf(points, fitted));
    ToDoubleFunction<double[]> logRatio =
        point -> within(logDensity, point) - proposal.logDensity(point);
    int count = Math.min(EVALUATED_DRAWS, held);
    long began = Work.done();
    double[] ofDraws =
        IntStream.range(0, count)
            .mapToObj(i -> points[fitted + (int) ((long) i * held / count)])
            .mapToDouble(logRatio)
            .toArray();
    double[] ofProposals = new double[0];
    Estimate estimate;
    do {
      double[] more =
          DoubleStream.generate(() -> logRatio.applyAsDouble(proposal.draw(rng)))
              .limit(Math.max(count, ofProposals.length))
              .toArray();
      ofProposals = Vectors.concatenate(ofProposals, more);
      estimate = solve(ofDraws, ofProposals);
    } while (estimate.error > enoughError
        && 2 * ofProposals.length <= MOST_PROPOSALS
        && Work.done() - began < MOST_WORK);
    return estimate;
  }

  private static double within(ToDoubleFunction<double[]> logDensity, double[] point) {
    Workers.stopIfCancelled();
    try {
      double value = logDensity.applyAsDouble(point);
      return Double.isNaN(value) ? Double.NEGATIVE_INFINITY : value;
    } catch (NumericalException outside) {
      return Double.NEGATIVE_INFINITY;
    }
  }

  /** The best estimate takes as many proposals for draws as it takes draws for proposals. */
  private static Estimate solve(double[] ofDraws, double[] ofProposals) {
    double logOdds = Math.log((double) ofProposals.length / ofDraws.length);
    double level = StatUtils.percentile(ofDraws, 50);
    for (int i = 0; i < ITERATIONS; i++) {
      level +=
          (logOdds
                  + Math.log(
                      Vectors.mean(mistaken(ofProposals, level, 1))
                          / Vectors.mean(mistaken(ofDraws, level, -1))))
              / 2;
    }
    double variance =
        relativeVariance(mistaken(ofProposals, level, 1))
            + relativeVariance(mistaken(ofDraws, level, -1));
    return Double.isFinite(level + variance)
        ? new Estimate(level - logOdds, Math.sqrt(variance))
        : Estimate.UNKNOWN;
  }

  private static double[] mistaken(double[] logRatios, double level, int sign) {
    return Arrays.stream(logRatios).map(own -> 1 / (1 + Math.exp(sign * (level - own)))).toArray();
  }

  /** Returns the squared relative error of the values' mean. */
  private static double relativeVariance(double[] values) {
    int length = values.length / BATCHES;
    double[] means =
        IntStream.range(0, BATCHES)
            .mapToDouble(i -> StatUtils.mean(values, i * length, length))
            .toArray();
    return StatUtils.variance(means) / BATCHES / Math.pow(Vectors.mean(values), 2);
  }
}
