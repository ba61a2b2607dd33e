package spatlatent.model.partition.labels;

import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.partitions.CutMoves;
import spatlatent.partitions.Partition;

/** Tries a {@link CutMoves#birthOrDeath} about twice for each region that warm-up ended with. */
final class RegionBirths implements Kernel {
  private static final int FEWEST_ATTEMPTS = 6;

  private final Partition partition;
  private final CutMoves cuts;
  private int attempts = FEWEST_ATTEMPTS;

  RegionBirths(Partition partition, CutMoves cuts) {
    this.partition = partition;
    this.cuts = cuts;
  }

  @Override
  public Move step(Rng rng) {
    Move total = Move.NONE;
    for (int i = 0; i < attempts; i++) {
      total = total.plus(cuts.birthOrDeath(rng));
    }
    return total;
  }

  @Override
  public void endTuning() {
    attempts = Math.max(FEWEST_ATTEMPTS, 2 * partition.count());
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("attempts", attempts);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    attempts = (int) in.scalar("attempts");
  }
}
