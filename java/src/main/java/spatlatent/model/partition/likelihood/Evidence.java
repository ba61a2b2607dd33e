package spatlatent.model.partition.likelihood;

import spatlatent.math.Rng;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.partitions.ClusterScore;

/**
 * The marginal likelihood of each cluster's outcomes, with the cluster's coefficients integrated
 * out.
 */
public abstract class Evidence extends ClusterScore {
  public static final int NO_ROW = -1;

  protected final PartitionState state;
  protected final PartitionData data;
  protected int omitted = NO_ROW;

  Evidence(PartitionState state) {
    super(state.partition);
    this.state = state;
    data = state.data;
  }

  /** Leaves one row out of {@link #logGain} for its site, which must be in no cluster. */
  public final void omit(int row) {
    omitted = row;
    forgetTrials();
  }

  /** Undoes {@link #integrateLatent}, and leaves the site its latent values. */
  public void keepLatent() {}

  @Override
  protected final void drawParameters(int cluster, Rng rng) {
    state.drawOwnParameters(cluster, rng);
  }
}
