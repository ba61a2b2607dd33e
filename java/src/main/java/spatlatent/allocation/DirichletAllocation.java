package spatlatent.allocation;

import java.util.List;
import spatlatent.latent.FieldLikelihood.Block;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.mcmc.Entry;

/** Weights under a {@link DirichletPrior}, whose levels have a Gibbs step. */
class DirichletAllocation implements Allocation {
  protected final DirichletPrior prior;
  private final NormalPrior normalPrior;

  DirichletAllocation(DirichletPrior prior) {
    this.prior = prior;
    normalPrior = prior.approximation();
  }

  @Override
  public NormalPrior normalPrior() {
    return normalPrior;
  }

  @Override
  public double logPrior(List<Block> coefficients) {
    return prior.logDensity(coefficients);
  }

  @Override
  public void drawPrior(List<double[]> coefficients, Rng rng) {
    double reference = rng.logGammaVariate(prior.concentration());
    for (double[] own : coefficients) {
      prior.drawSlopes(own, rng);
      prior.setLevel(own, rng.logGammaVariate(prior.concentration()) - reference);
    }
  }

  @Override
  public boolean isConstant() {
    return prior.slopes().isEmpty();
  }

  @Override
  public Entry givenLabels(MixingSteps steps, double[] sizes) {
    return Entry.kernel(
            "levels",
            "the components' overall shares",
            () -> new DirichletWeightStep(prior, steps, sizes))
        .when(true, "a Dirichlet prior");
  }
}
