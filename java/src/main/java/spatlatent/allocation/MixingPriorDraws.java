package spatlatent.allocation;

import java.util.Optional;
import spatlatent.latent.FieldSteps;
import spatlatent.math.Rng;

/** Exact draws of the mixing weights from their prior, with what a draw records of them. */
public final class MixingPriorDraws {
  private final MixingWeights weights;
  private final Optional<FieldSteps> fieldSteps;
  private final MixingLikelihood likelihood;

  public MixingPriorDraws(MixingRegressors regressors, MixingWeights weights) {
    this.weights = weights;
    fieldSteps = weights.prior().field().map(FieldSteps::new);
    likelihood = new MixingLikelihood(regressors, weights);
  }

  /** Also sets each component's average weight and, in a sparse mixture, its number of rows. */
  public void draw(double[] shares, double[] sizes, Rng rng) {
    weights.drawPrior(fieldSteps, rng);
    if (weights.prior().sparse()) {
      likelihood.drawSizes(sizes, rng);
    }
    System.arraycopy(likelihood.shares(), 0, shares, 0, shares.length);
  }
}
