package spatlatent.allocation;

import spatlatent.math.Rng;

/** Exact draws of the mixing weights from their prior, with what a draw records of them. */
public final class MixingPriorDraws {
  private final MixingWeights weights;
  private final EffectSteps effects;
  private final MixingLikelihood likelihood;

  public MixingPriorDraws(MixingRegressors regressors, MixingWeights weights) {
    this.weights = weights;
    effects = new EffectSteps(weights.prior());
    likelihood = new MixingLikelihood(regressors, weights);
  }

  /** Also sets each component's average weight and, in a sparse mixture, its number of rows. */
  public void draw(double[] shares, double[] sizes, Rng rng) {
    Allocation allocation = weights.prior().allocation();
    allocation.drawPrior(weights.coefficients(), rng);
    weights.logOdds().forEach(own -> effects.drawPrior(own, rng));
    if (allocation.hasSpares()) {
      likelihood.drawSizes(sizes, rng);
    }
    System.arraycopy(likelihood.shares(), 0, shares, 0, shares.length);
  }
}
