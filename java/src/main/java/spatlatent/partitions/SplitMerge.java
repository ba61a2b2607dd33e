package spatlatent.partitions;

import spatlatent.math.Rng;
import spatlatent.threads.Workers;

/**
 * A split-merge step, which makes the large changes to a partition that single-site moves seldom
 * reach. Two sites are picked without regard to the partition. If they share a cluster, it may be
 * split between them; if not, their clusters may merge.
 */
public abstract class SplitMerge {
  final Clustering clustering;
  final Partition partition;

  SplitMerge(Clustering clustering) {
    this.clustering = clustering;
    partition = clustering.partition();
  }

  /** Returns the quickest step that the clustering's scores allow. */
  public static SplitMerge of(Clustering clustering) {
    return clustering.isAdditive()
        ? new AdditiveSplitMerge(clustering)
        : new SequentialSplitMerge(clustering);
  }

  /** Makes one attempt, usually on nearby sites; returns its work, in sites that took part. */
  public final double attempt(int[][] nearby, Rng rng) {
    Workers.stopIfCancelled();
    int first = rng.index(partition.sites());
    int pick = rng.index(nearby[first].length + 1);
    int second = pick < nearby[first].length ? nearby[first][pick] : rng.index(partition.sites());
    if (first == second) {
      return 1;
    }
    return partition.label(first) == partition.label(second)
        ? split(first, second, rng)
        : merge(first, second, rng);
  }

  /** Tries to put two sites of one cluster apart, and returns the work. */
  abstract double split(int first, int second, Rng rng);

  /** Tries to merge two sites' clusters, and returns the work. */
  abstract double merge(int first, int second, Rng rng);

  final void moveAll(int[] sites, int cluster) {
    for (int i = sites.length - 1; i >= 0; i--) {
      clustering.move(sites[i], cluster);
    }
  }
}
