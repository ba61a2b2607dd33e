package spatlatent.allocation;

import java.util.List;
import spatlatent.latent.FieldLikelihood.Block;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;

/** A multinomial logit, whose components' coefficients are independent and normal. */
record LogitAllocation(NormalPrior normalPrior) implements Allocation {
  @Override
  public double logPrior(List<Block> coefficients) {
    double sum = 0;
    for (Block block : coefficients) {
      sum += normalPrior.logDensity(block.values(), block.gradient());
    }
    return sum;
  }

  @Override
  public void drawPrior(List<double[]> coefficients, Rng rng) {
    coefficients.forEach(own -> normalPrior.draw(own, rng));
  }

  @Override
  public boolean isNormal() {
    return true;
  }
}
