package spatlatent.model.partition.labels;

import spatlatent.math.Rng;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.Partition;

/** One chain's prior on the labels. Each kind has steps of its own, which the plan lists. */
public interface LabelSampler {
  Clustering clustering();

  /** Lists every cluster that a site could join, and returns their number. */
  default int listOptions(int[] out) {
    Partition partition = clustering().partition();
    for (int rank = 0; rank < partition.count(); rank++) {
      out[rank] = partition.cluster(rank);
    }
    out[partition.count()] = partition.vacant();
    return partition.count() + 1;
  }

  /** Readies {@link #logPriorWeight} for new sites, after the labels changed. */
  default void expectNewSites() {}

  /** Draws whatever else {@link #logPriorWeight} conditions on, given the labels. */
  default void drawAuxiliary(Rng rng) {}

  /**
   * Returns the log of the prior's weight for a site that is in no cluster to join one.
   *
   * @param left the cluster that the site has just left, if it is a fitted one
   */
  default double logPriorWeight(int site, int left, int cluster) {
    return clustering().prior().logGain(site, cluster);
  }

  /** Sets {@link #logPriorWeight} for each of several clusters. */
  default void logPriorWeights(int site, int left, int[] clusters, double[] out) {
    for (int i = 0; i < clusters.length; i++) {
      out[i] = logPriorWeight(site, left, clusters[i]);
    }
  }

  /** Gives any parameters of the prior a random start. */
  default void drawParameters(Rng rng) {}

  /** Places the sites that are in no cluster, at a random start. */
  void initialise(Rng rng);
}
