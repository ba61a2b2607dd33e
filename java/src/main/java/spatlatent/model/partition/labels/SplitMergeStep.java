package spatlatent.model.partition.labels;

import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.Partition;
import spatlatent.partitions.SplitMerge;
import spatlatent.threads.Work;

/** As many attempts at a {@link SplitMerge} as warm-up finds that a sweep can afford. */
final class SplitMergeStep implements Kernel {
  /**
   * How many sites take part in a sweep's attempts, as a share of all sites. It keeps their cost in
   * proportion to that of the single-site moves, whatever the clusters' sizes.
   */
  private static final double SHARE = 0.5;

  /**
   * Where the attempts are cheap, their share is this times the number of clusters, within the
   * bounds below. That number's variance grows with it, and each accepted move changes it by one.
   */
  private static final double SHARE_PER_CLUSTER = 0.02;

  private static final double LEAST_SHARE = 0.3;
  private static final double GREATEST_SHARE = 1.5;

  private final Clustering clustering;
  private final Partition partition;
  private final Supplier<int[][]> nearby;
  private final SplitMerge splitMerge;
  private double attemptsPerSweep = 1;
  private long attempts;
  private double participants;

  SplitMergeStep(Clustering clustering, Supplier<int[][]> nearby) {
    this.clustering = clustering;
    this.nearby = nearby;
    partition = clustering.partition();
    splitMerge = SplitMerge.of(clustering);
  }

  @Override
  public Move step(Rng rng) {
    int[][] others = nearby.get();
    int proposed = (int) (attemptsPerSweep + rng.uniform());
    int accepted = 0;
    double earlier = participants;
    for (int i = 0; i < proposed; i++) {
      int before = partition.count();
      participants += splitMerge.attempt(others, rng);
      accepted += partition.count() == before ? 0 : 1;
    }
    attempts += proposed;
    Work.add(100 * (participants - earlier));
    return new Move(proposed, accepted, 0);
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
            : SHARE;
    attemptsPerSweep = share * partition.sites() * (attempts + 1) / (participants + 2);
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("attempts", attemptsPerSweep);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    attemptsPerSweep = in.scalar("attempts");
  }
}
