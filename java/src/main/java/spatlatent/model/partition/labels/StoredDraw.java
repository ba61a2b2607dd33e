package spatlatent.model.partition.labels;

import java.util.Arrays;
import spatlatent.math.Rng;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Clustering;

/** A stored draw taken up again, with all that is needed to ask where a site would go. */
public final class StoredDraw {
  private final PartitionState state;
  final Clustering clustering;
  private final LabelSampler labelSampler;
  private final int[] options;
  private Rng rng = new Rng(0, 0);

  public StoredDraw(LabelPrior labels, PartitionState state, ClusterScore evidence) {
    this.state = state;
    labelSampler = labels.labelSampler(state, evidence);
    clustering = labelSampler.clustering();
    options = new int[state.partition.capacity()];
  }

  /** Readies the prior, once the state has read a draw. */
  public void refresh() {
    clustering.prior().refresh();
    labelSampler.expectNewSites();
    // Seeded by the draw, so that no result depends on the batches or the threads.
    rng = new Rng(Arrays.hashCode(state.coefficients), 0);
  }

  /** Returns the generator of the current draw. */
  Rng rng() {
    return rng;
  }

  /** Readies both scores to say where the fitted sites could have gone instead. */
  void drawAuxiliary() {
    labelSampler.drawAuxiliary(rng);
    clustering.likelihood().freeLatent(rng);
  }

  /** See {@link LabelSampler#logPriorWeights}. */
  public void logPriorWeights(int site, int left, int[] clusters, double[] out) {
    labelSampler.logPriorWeights(site, left, clusters, out);
  }

  /** Returns every cluster that a site could join; empty ones get parameters from the prior. */
  public int[] options(int left) {
    int[] listed = Arrays.copyOf(options, labelSampler.listOptions(options));
    for (int cluster : listed) {
      if (cluster != left && state.partition.size(cluster) == 0) {
        state.drawOwnParameters(cluster, rng);
      }
    }
    return listed;
  }
}
