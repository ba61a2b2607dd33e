package spatlatent.allocation;

import java.util.stream.IntStream;
import spatlatent.design.SamplingWeights;
import spatlatent.latent.RowUnits;
import spatlatent.math.NamedArrays;

/** Each component's share of the population that some sampled rows stand for. */
public final class PopulationShares {
  private final MixingWeights weights;
  private final MixingLikelihood likelihood;
  private final boolean groupsAreSampled;

  /**
   * Reads the rows' {@link RowUnits}, "mixing.regressors" and any "population.weight". Any
   * "sampledGroups" stand for all groups, and are averaged over.
   */
  public PopulationShares(MixingPrior prior, NamedArrays arrays) {
    RowUnits units = RowUnits.from(arrays);
    weights = new MixingWeights(prior);
    likelihood =
        new MixingLikelihood(
            new MixingRegressors(
                arrays.within("mixing").table("regressors", units.rows()),
                units,
                SamplingWeights.from(arrays.within("population"), units.rows())),
            weights);
    groupsAreSampled = arrays.has("sampledGroups");
  }

  /** Sets the shares under some weights. */
  public void measure(MixingWeights given, double[] shares) {
    weights.copyFrom(given, IntStream.range(0, shares.length).toArray());
    if (groupsAreSampled) {
      weights.averageOverGroups();
    }
    System.arraycopy(likelihood.shares(), 0, shares, 0, shares.length);
  }
}
