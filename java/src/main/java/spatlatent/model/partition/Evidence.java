package spatlatent.model.partition;

import spatlatent.cluster.ClusterScore;
import spatlatent.math.Rng;

/** The likelihood of each cluster's outcomes, with the cluster's coefficients integrated out. */
abstract class Evidence extends ClusterScore {
  static final int NO_ROW = -1;

  protected final PartitionState state;
  protected final PartitionData data;
  protected int omitted = NO_ROW;

  Evidence(PartitionState state) {
    super(state.partition);
    this.state = state;
    data = state.data;
  }

  /** Leaves one row of a site that is in no cluster out of that site's gains. */
  final void omit(int row) {
    omitted = row;
    forgetTrials();
  }

  /** Undoes {@link #release}, and leaves the site its latent values. */
  void retain() {}

  @Override
  protected final void drawParameters(int cluster, Rng rng) {
    state.drawOwnParameters(cluster, rng);
  }
}
