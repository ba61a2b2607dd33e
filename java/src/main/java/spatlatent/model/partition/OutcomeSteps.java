package spatlatent.model.partition;

import spatlatent.mcmc.Tunable;
import spatlatent.cluster.ClusterScore;
import spatlatent.math.Rng;

/** The outcomes' side of a chain: what they say of the labels, and the steps for all the rest. */
interface OutcomeSteps extends Tunable {
  ClusterScore evidence();

  /** Readies the steps for a chain that starts at the current state. */
  default void start() {}

  /**
   * Updates everything but the labels, and leaves the evidence to be refreshed.
   *
   * @param thorough whether to include the steps that cost many sweeps
   */
  void update(boolean thorough, Rng rng);

  /** The steps of a model without a field. */
  record Plain(Evidence evidence, RegressionSteps regression) implements OutcomeSteps {
    @Override
    public void update(boolean thorough, Rng rng) {
      regression.update(rng);
    }
  }
}
