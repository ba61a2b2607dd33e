package spatlatent.model.partition.labels;

import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.partitions.ClusterScore;

/**
 * Draws a cohesion's mass given the partition. The table of its prior is saved as tuning, so that a
 * chain goes on under the same one wherever it is resumed, and need not make it again.
 */
public final class MassStep implements Kernel {
  private final PartitionState state;
  private final ClusterScore cohesion;
  private Supplier<MassPrior> prior;

  public MassStep(PartitionState state, ClusterScore cohesion, Supplier<MassPrior> prior) {
    this.state = state;
    this.cohesion = cohesion;
    this.prior = prior;
  }

  public MassPrior prior() {
    return prior.get();
  }

  /** Sets the log mass to the nearest value that its prior allows. */
  public void moveTo(double logMass) {
    state.logMass = Math.max(prior().lowest(), Math.min(prior().highest(), logMass));
    cohesion.refresh();
  }

  @Override
  public Move step(Rng rng) {
    MassPrior table = prior();
    int clusters = state.partition.count();
    moveTo(
        SliceSampler.stepWithin(
            logMass -> table.logDensityGiven(clusters, logMass),
            state.logMass,
            table.highest() - table.lowest(),
            rng));
    return Move.NONE;
  }

  @Override
  public void saveTuning(NamedArrays out) {
    prior().save(out);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    MassPrior saved = MassPrior.restore(in);
    prior = () -> saved;
  }
}
