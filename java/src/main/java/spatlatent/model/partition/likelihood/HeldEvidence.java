package spatlatent.model.partition.likelihood;

import spatlatent.math.Expansion;
import spatlatent.math.Rng;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.observation.Measurement;
import spatlatent.partitions.ClusterScore;

/**
 * Each cluster's likelihood under {@link HeldErrors}, given its coefficients. A new cluster draws
 * those from their prior.
 */
public final class HeldEvidence extends ClusterScore {
  /** A wild draw from the prior must not swamp the sums that a site passes through. */
  private static final double LEAST_LOG_LIKELIHOOD = -1e9;

  private final PartitionState state;
  private final HeldErrors errors;
  private final double[] sums;

  /** By row, the log likelihood at its own estimates, which is taken off to keep the sums small. */
  private final double[] peaks;

  public HeldEvidence(PartitionState state, HeldErrors errors) {
    super(state.partition);
    this.state = state;
    this.errors = errors;
    sums = new double[partition.capacity()];
    peaks = new double[state.data.rows()];
    var expansion = new Expansion();
    for (Measurement own : state.data.measurements) {
      for (int row = 0; row < peaks.length; row++) {
        own.expand(row, own.estimate(row), expansion);
        peaks[row] += own.isInexact(row) ? expansion.value : 0;
      }
    }
  }

  private double logLikelihood(int site, int cluster) {
    double sum = 0;
    for (int row = state.data.firstRow(site); row < state.data.endRow(site); row++) {
      sum += errors.logLikelihood(row, cluster) - peaks[row];
    }
    return sum > LEAST_LOG_LIKELIHOOD ? sum : LEAST_LOG_LIKELIHOOD;
  }

  @Override
  protected double evaluate(int cluster) {
    return sums[cluster];
  }

  @Override
  protected double evaluateWith(int site, int cluster) {
    return logScore(cluster) + logLikelihood(site, cluster);
  }

  @Override
  protected void clear(int cluster) {
    sums[cluster] = 0;
  }

  @Override
  protected void include(int site, int cluster) {
    sums[cluster] += logLikelihood(site, cluster);
  }

  @Override
  protected void exclude(int site, int cluster) {
    sums[cluster] -= logLikelihood(site, cluster);
  }

  @Override
  protected void drawParameters(int cluster, Rng rng) {
    state.drawOwnParameters(cluster, rng);
    state.drawEffects(cluster, rng);
  }
}
