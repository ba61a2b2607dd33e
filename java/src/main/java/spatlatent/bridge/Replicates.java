package spatlatent.bridge;

import spatlatent.summary.Replicator;

/** Any model's posterior predictive replicates, for draws that R streams past in batches. */
public final class Replicates extends Held<Replicator> {
  public Replicates(Inputs inputs) {
    super(() -> Models.replicator(inputs));
  }

  /** See {@link Replicator#replicates}. */
  public Job draw(double[] draws, double[] seeds) {
    return new Job(() -> content().replicates(draws, seeds));
  }
}
