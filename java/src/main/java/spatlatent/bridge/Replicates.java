package spatlatent.bridge;

import java.util.List;
import java.util.stream.Stream;
import spatlatent.summary.Replicator;

/** Any model's posterior predictive replicates, for draws that R streams past in batches. */
public final class Replicates extends Held<List<Replicator>> {
  public Replicates(Inputs inputs, int threads) {
    super(() -> Stream.generate(Models.replicator(inputs)).limit(threads).toList());
  }

  /** See {@link Replicator#replicates}. */
  public Job draw(double[] draws, double[] seeds) {
    return new Job(() -> Replicator.replicates(content(), draws, seeds));
  }
}
