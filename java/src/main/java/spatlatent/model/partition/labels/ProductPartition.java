package spatlatent.model.partition.labels;

import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.MetropolisSiteMoves;
import spatlatent.partitions.Partition;
import spatlatent.partitions.SiteMoves;
import spatlatent.partitions.SplitMerge;

/** A product partition prior, sampled by single-site and split-merge moves. */
final class ProductPartition implements LabelSampler {
  /**
   * How many sites take part in a sweep's split-merge attempts, as a share of all sites. It keeps
   * their cost in proportion to that of the single-site moves, whatever the clusters' sizes.
   */
  private static final double SPLIT_MERGE_SHARE = 0.5;

  /**
   * Where the attempts are cheap, their share is this times the number of clusters, within the
   * bounds below. That number's variance grows with it, and each accepted move changes it by one.
   */
  private static final double SHARE_PER_CLUSTER = 0.02;

  private static final double LEAST_SHARE = 0.3;
  private static final double GREATEST_SHARE = 1.5;

  /**
   * A chain starts with about sqrt(sites) clusters, times a factor whose log is uniform within this
   * of 0, so that chains start apart.
   */
  private static final double LOG_START_RANGE = 1;

  /** These move a few more sites than one sweep of {@link SiteMoves}, in less time. */
  private static final int METROPOLIS_SWEEPS = 3;

  private final Clustering clustering;
  private final Partition partition;
  private final Supplier<int[][]> nearby;
  private final SiteMoves siteMoves;
  private final MetropolisSiteMoves metropolisMoves;
  private final SplitMerge splitMerge;
  private double attemptsPerSweep = 1;
  private long attempts;
  private double participants;

  ProductPartition(Clustering clustering, Supplier<int[][]> nearby) {
    this.clustering = clustering;
    this.nearby = nearby;
    partition = clustering.partition();
    siteMoves = new SiteMoves(clustering);
    metropolisMoves = new MetropolisSiteMoves(clustering);
    splitMerge = SplitMerge.of(clustering);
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
  public void sweep(Rng rng) {
    int[][] others = nearby.get();
    if (metropolisMoves.suit()) {
      for (int pass = 0; pass < METROPOLIS_SWEEPS; pass++) {
        metropolisMoves.sweep(others, rng);
      }
      siteMoves.openAndClose(others, rng);
    } else {
      siteMoves.sweep(others, rng);
    }
    for (int left = (int) (attemptsPerSweep + rng.uniform()); left > 0; left--) {
      participants += splitMerge.attempt(others, rng);
      attempts++;
    }
  }

  @Override
  public void beginTuning() {
    attempts = 0;
    participants = 0;
  }

  @Override
  public void endTuning() {
    double share =
        clustering.isAdditive()
            ? Math.max(LEAST_SHARE, Math.min(GREATEST_SHARE, SHARE_PER_CLUSTER * partition.count()))
            : SPLIT_MERGE_SHARE;
    attemptsPerSweep = share * partition.sites() * (attempts + 1) / (participants + 2);
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("splitMergeAttempts", attemptsPerSweep);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    attemptsPerSweep = in.scalar("splitMergeAttempts");
  }
}
