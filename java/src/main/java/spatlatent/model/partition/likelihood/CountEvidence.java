package spatlatent.model.partition.likelihood;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.math.PoissonLogNormal;
import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.observation.Family;
import spatlatent.observation.Measurement;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.SiteSums;
import spatlatent.threads.Work;

/**
 * The evidence of one count under {@link HeldErrors}, with each cluster's intercept integrated out.
 * It depends on two sums: the counts, and those expected at the mean intercept.
 *
 * <p>A binomial count is a Poisson one given a gamma variable as its exposure. That costs little
 * information if the counted answer is the rarer one.
 */
public final class CountEvidence extends ClusterScore {
  private final PartitionState state;
  private final PartitionData data;
  private final Measurement measurement;
  private final HeldErrors errors;

  /** -1 if failures are counted in place of successes, and otherwise 1. */
  private final int sign;

  // By site, and then by cluster.
  private final double[] siteCounts;
  private final double[] siteExposures;
  private final double[] counts;
  private final double[] exposures;
  private double variance;

  public CountEvidence(PartitionState state, HeldErrors errors) {
    super(state.partition);
    this.state = state;
    this.errors = errors;
    data = state.data;
    measurement = data.measurements.get(0);
    double excess =
        IntStream.range(0, data.rows())
            .mapToDouble(row -> 2 * measurement.observed(row) - measurement.countPerRate(row))
            .sum();
    sign = measurement.family() == Family.BINOMIAL && excess > 0 ? -1 : 1;
    siteCounts = new double[data.sites()];
    siteExposures = new double[data.sites()];
    counts = new double[partition.capacity() + DRAFTS];
    exposures = new double[counts.length];
    for (int row = 0; row < data.rows(); row++) {
      double count = measurement.observed(row);
      siteCounts[data.siteOf[row]] += sign > 0 ? count : measurement.countPerRate(row) - count;
    }
  }

  public static boolean suits(PartitionState state) {
    PartitionData data = state.data;
    Measurement first = data.measurements.get(0);
    return data.effects() == 1
        && data.outcomes == 1
        && !first.isNormal()
        && state.errors.isShared()
        && state.processes.isShared()
        && IntStream.range(0, data.rows())
            .allMatch(row -> data.covariates[0][row] == 1 && !first.isCensored(row));
  }

  /** Sets the sites' exposures from the held errors; a {@link #refresh()} must follow. */
  public void drawExposures(Rng rng) {
    boolean binomial = measurement.family() == Family.BINOMIAL;
    Work.add((binomial ? 80.0 : 15) * data.rows());
    variance = state.betweenCovariance.matrix().get(0);
    Arrays.fill(siteExposures, 0);
    for (int row = 0; row < data.rows(); row++) {
      int site = data.siteOf[row];
      double eta = sign * errors.trueValue(row, 0);
      double exposure = measurement.countPerRate(row);
      if (binomial) {
        exposure = rng.chiSquared(2 * exposure) / (2 + 2 * Tabulated.exp(eta));
      }
      double own = state.effects.get(partition.label(site))[0] - state.coefficients[0];
      siteExposures[site] += exposure * Tabulated.exp(eta - sign * own);
    }
  }

  /** Draws the intercepts that were integrated out. */
  public void drawIntercepts(Rng rng) {
    refresh();
    for (int cluster : partition.clusters()) {
      double own = PoissonLogNormal.draw(counts[cluster], exposures[cluster], variance, rng);
      state.effects.set(cluster, new double[] {state.coefficients[0] + sign * own});
    }
  }

  private double score(double count, double exposure) {
    // Differences of sums can round a tiny exposure away.
    return PoissonLogNormal.logEvidence(count, Math.max(exposure, 1e-300), variance);
  }

  @Override
  protected double evaluate(int cluster) {
    return score(counts[cluster], exposures[cluster]);
  }

  @Override
  protected double evaluateWith(int site, int cluster) {
    if (cluster < partition.capacity() && partition.size(cluster) == 0) {
      clear(cluster);
    }
    return score(counts[cluster] + siteCounts[site], exposures[cluster] + siteExposures[site]);
  }

  @Override
  protected void evaluateWithEach(int site, int[] clusters, int count, double[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = evaluateWith(site, clusters[i]);
    }
  }

  @Override
  protected boolean isAdditive() {
    return true;
  }

  @Override
  protected double evaluateMerged(int kept, int absorbed) {
    return score(counts[kept] + counts[absorbed], exposures[kept] + exposures[absorbed]);
  }

  @Override
  protected double evaluateWithout(int site, int cluster) {
    return score(counts[cluster] - siteCounts[site], exposures[cluster] - siteExposures[site]);
  }

  @Override
  protected Optional<SiteSums> siteSums() {
    return Optional.of(
        new SiteSums() {
          @Override
          public int length() {
            return 2;
          }

          @Override
          public void write(int site, double[] out, int at) {
            out[at] = siteCounts[site];
            out[at + 1] = siteExposures[site];
          }

          @Override
          public double logScore(double[] sums, int at) {
            return score(sums[at], sums[at + 1]);
          }
        });
  }

  @Override
  protected void clear(int cluster) {
    counts[cluster] = 0;
    exposures[cluster] = 0;
  }

  @Override
  protected void include(int site, int cluster) {
    counts[cluster] += siteCounts[site];
    exposures[cluster] += siteExposures[site];
  }

  @Override
  protected void exclude(int site, int cluster) {
    counts[cluster] -= siteCounts[site];
    exposures[cluster] -= siteExposures[site];
  }
}
