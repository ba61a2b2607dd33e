package spatlatent.model.partition.steps;

import spatlatent.math.Rng;
import spatlatent.mcmc.Tunable;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.partitions.ClusterScore;

/** The outcomes' side of a chain: what they say of the labels, and the steps for all the rest. */
public interface OutcomeSteps extends Tunable {
  ClusterScore evidence();

  /** Readies the steps for a chain that starts at the current state. */
  default void start() {}

  /**
   * Updates everything but the labels, and leaves the evidence to be refreshed.
   *
   * @param sweepsLeft how many more the iteration has; costly steps sit most of them out
   */
  void update(int sweepsLeft, Rng rng);

  /** The steps of a model without a field. */
  record Plain(Evidence evidence, RegressionSteps regression) implements OutcomeSteps {
    @Override
    public void update(int sweepsLeft, Rng rng) {
      regression.update(sweepsLeft > 0, rng);
    }
  }
}
