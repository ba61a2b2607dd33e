package spatlatent.model.partition;

import java.util.Arrays;
import spatlatent.cluster.ClusterScore;
import spatlatent.cluster.Clustering;
import spatlatent.math.Rng;

/** A stored draw taken up again, with all that is needed to ask where a site would go. */
final class StoredDraw {
  final PartitionState state;
  final Clustering clustering;
  private final Labelling labelling;
  private final int[] options;
  private Rng rng = new Rng(0, 0);

  StoredDraw(PartitionModel model, PartitionState state, ClusterScore evidence) {
    this.state = state;
    labelling = model.labels().labelling(state, evidence);
    clustering = labelling.clustering();
    options = new int[state.partition.capacity()];
  }

  /** Readies the prior, once the state has read a draw. */
  void refresh() {
    clustering.prior().refresh();
    // Seeded by the draw, so that no result depends on the batches or the threads.
    rng = new Rng(Arrays.hashCode(state.coefficients), 0);
  }

  /** Returns every cluster that a site could join; empty ones get parameters from the prior. */
  int[] options(int left) {
    int[] listed = Arrays.copyOf(options, labelling.listOptions(options));
    for (int cluster : listed) {
      if (cluster != left && state.partition.size(cluster) == 0) {
        state.drawOwnParameters(cluster, rng);
      }
    }
    return listed;
  }
}
