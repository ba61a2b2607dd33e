package spatlatent.model.mixture.steps;

import java.util.Arrays;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;

/**
 * Proposes, area by area, to reflect the components' means about the mean of the area's rows.
 *
 * <p>Within one area a component can often sit either above or below the others, and steps that
 * move smoothly seldom cross from one of those modes to the other. The reflection is its own
 * inverse and keeps volume, so Metropolis's ratio applies.
 */
public final class ReflectionStep implements Kernel {
  private final MixtureData data;
  private final RowPass pass;
  private final AreaChanges areas;
  private final double[] work = new double[RegressorBlock.CAPACITY];

  /** Takes the number of leading components to reflect. */
  ReflectionStep(
      MixturePrior prior, MixtureData data, MixtureState state, RowPass pass, int leading) {
    this.data = data;
    this.pass = pass;
    areas = new AreaChanges(state, pass, AreaChanges.ofMeans(prior, state, leading));
  }

  @Override
  public Move step(Rng rng) {
    double[][][] changes = areas.noChanges();
    double[][][] totals = areas.noChanges();
    double[] before = areas.logLikelihoods(block -> addResiduals(block, changes, totals));
    // With many components, reflecting them all at once is rarely accepted.
    int alone = rng.uniform() < 0.5 ? rng.index(changes.length) : -1;
    for (int k = 0; k < changes.length; k++) {
      double factor = alone < 0 || k == alone ? 2 : 0;
      for (int j = 0; j < changes[k].length; j++) {
        double[] sums = changes[k][j];
        double[] total = totals[k][j];
        Arrays.setAll(sums, area -> total[area] > 0 ? factor * sums[area] / total[area] : 0);
      }
    }
    return areas.decide(changes, before, rng);
  }

  /** Adds up each component's residuals and rows, both weighted by its mixing weight. */
  private void addResiduals(RowBlock block, double[][][] sums, double[][][] totals) {
    int cells = block.cells().count();
    double[][] weights = areas.weights(block);
    for (int k = 0; k < sums.length; k++) {
      for (int j : data.patterns().get(block.pattern())) {
        Vectors.multiply(weights[k], block.total().counts(), work, cells);
        block.regressors().addByArea(work, totals[k][j]);
        Vectors.multiply(work, pass.means(k)[j], work, cells);
        Vectors.scale(-1, work, work, cells);
        Vectors.addProduct(1, weights[k], block.total().sums()[j], work, cells);
        block.regressors().addByArea(work, sums[k][j]);
      }
    }
  }
}
