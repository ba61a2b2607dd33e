package spatlatent.model.partition.labels;

import java.util.Arrays;
import java.util.function.Supplier;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.MetropolisSiteMoves;
import spatlatent.partitions.Partition;
import spatlatent.partitions.SiteMoves;

/** A product partition prior, sampled by single-site and split-merge moves. */
public final class ProductPartition implements LabelSampler {
  /**
   * A chain starts with about sqrt(sites) clusters, times a factor whose log is uniform within this
   * of 0, so that chains start apart.
   */
  private static final double LOG_START_RANGE = 1;

  private final Clustering clustering;
  private final Partition partition;
  private final Supplier<int[][]> nearby;
  private final SiteMoves siteMoves;
  private final MetropolisSiteMoves metropolisMoves;
  private final Kernel splitMerge;

  ProductPartition(Clustering clustering, Supplier<int[][]> nearby) {
    this.clustering = clustering;
    this.nearby = nearby;
    partition = clustering.partition();
    siteMoves = new SiteMoves(clustering);
    metropolisMoves = new MetropolisSiteMoves(clustering);
    splitMerge = new SplitMergeStep(clustering, nearby);
  }

  @Override
  public Clustering clustering() {
    return clustering;
  }

  @Override
  public void initialise(Rng rng) {
    double founders =
        Math.sqrt(partition.sites()) * Math.exp(rng.uniform(-LOG_START_RANGE, LOG_START_RANGE));
    siteMoves.initialise(partition.count() > 0 ? 0 : (int) founders, nearby.get(), rng);
  }

  @Override
  public void logPriorWeights(int site, int left, int[] clusters, double[] out) {
    Arrays.fill(out, 0, clusters.length, 0);
    clustering.prior().addLogGains(site, clusters, clusters.length, out);
  }

  public void drawLabels(Rng rng) {
    siteMoves.sweep(nearby.get(), rng);
  }

  /** See {@link MetropolisSiteMoves}. */
  public Move proposeLabels(Rng rng) {
    return metropolisMoves.sweep(nearby.get(), rng);
  }

  /** Does what those proposals cannot. */
  public void openAndClose(Rng rng) {
    siteMoves.openAndClose(nearby.get(), rng);
  }

  public Kernel splitMerge() {
    return splitMerge;
  }
}
