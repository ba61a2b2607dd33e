package spatlatent.model.outcome;

import java.util.stream.IntStream;
import spatlatent.design.DesignAdjustment;
import spatlatent.layout.Layout;
import spatlatent.math.Covariance;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Model;

/** The posterior of an outcome's regression, given fixed evidence about the latent values. */
public final class OutcomeModel implements Model<OutcomeChain> {
  private final OutcomePrior prior;
  private final OutcomeData data;
  private final double[] startingCoefficients;
  private final double startingVariance;

  /** Chains start from the least-squares fit in "pooledCoefficients" and "pooledVariances". */
  public OutcomeModel(OutcomeSpec spec, NamedArrays arrays) {
    prior = OutcomePrior.from(spec, arrays);
    data = new OutcomeData(spec, arrays);
    startingCoefficients = arrays.get("pooledCoefficients");
    startingVariance = arrays.scalar("pooledVariances");
  }

  /**
   * Returns what a design's adjustment needs of the posterior. An index is held, since its evidence
   * comes from no sampled row.
   */
  public static DesignAdjustment.Subject toAdjust(OutcomeSpec spec, NamedArrays arrays) {
    var data = new OutcomeData(spec, arrays);
    var state = new OutcomeState(OutcomePrior.from(spec, arrays));
    var likelihood =
        new OutcomeLikelihood(
            data, state, IntStream.range(0, data.terms()).toArray(), true, data.index.isEmpty());
    return new DesignAdjustment.Subject(state, likelihood, () -> {}, 0);
  }

  @Override
  public Layout layout() {
    return new OutcomeState(prior).layout();
  }

  @Override
  public OutcomeChain newChain(Rng rng) {
    var state = new OutcomeState(prior);
    state.means.coefficients().set(startingCoefficients);
    state.setErrors(Covariance.diagonal(startingVariance));
    return new OutcomeChain(data, state, rng);
  }
}
