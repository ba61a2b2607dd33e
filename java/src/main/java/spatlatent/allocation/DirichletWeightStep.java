package spatlatent.allocation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import spatlatent.latent.FieldSteps;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.Rng;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;

/**
 * Draws the components' levels under a {@link DirichletPrior}, given the labels. The Dirichlet
 * weights are written as independent gamma variates over their sum. Covariates spoil the conjugacy,
 * and an auxiliary gamma variate for each cell restores it by cancelling that cell's normalising
 * constant. Caron and Doucet (2012) use the same device in "Efficient Bayesian inference for
 * generalized Bradley-Terry models", Journal of Computational and Graphical Statistics 21.
 *
 * <p>Components after the leading ones, which are usually empty, also get new slopes and fields.
 * These are proposed from the prior, with the level integrated out.
 */
final class DirichletWeightStep {
  private final DirichletPrior prior;
  private final MixingRegressors regressors;
  private final MixingWeights weights;
  private final int leading;
  private final Optional<FieldSteps> fieldSteps;
  private final LinearPredictor proposal;
  private final double[][] logAuxiliaries;
  private final double[][] work;
  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);
  private double logTotal;

  /** Takes the number of leading components whose slopes and fields another step moves. */
  DirichletWeightStep(
      DirichletPrior prior, MixingRegressors regressors, MixingWeights weights, int leading) {
    this.prior = prior;
    this.regressors = regressors;
    this.weights = weights;
    this.leading = leading;
    fieldSteps = weights.prior().field().map(FieldSteps::new);
    proposal = new LinearPredictor(weights.prior().logOdds(), 1);
    logAuxiliaries =
        regressors.blocks().stream()
            .map(cells -> new double[cells.sizes().length])
            .toArray(double[][]::new);
    work = new double[weights.prior().components()][RegressorBlock.CAPACITY];
  }

  /** Takes each component's number of rows, and the totals of those after the first. */
  void update(double[] sizes, List<TermValues> totals, Rng rng) {
    drawAuxiliaries(rng);
    double reference =
        rng.logGammaVariate(prior.concentration() + sizes[0])
            - logRate(proposal.response(0).zeros());
    for (int k = 1; k < sizes.length; k++) {
      LinearPredictor logOdds = weights.logOdds().get(k - 1);
      double shape = prior.concentration() + sizes[k];
      prior.setLevel(logOdds.response(0).coefficients(), 0);
      double logRate = logRate(logOdds.response(0));
      if (k >= leading && !weights.prior().isConstant()) {
        logRate = proposeFromPrior(logOdds, totals.get(k - 1), shape, logRate, rng);
      }
      prior.setLevel(
          logOdds.response(0).coefficients(), rng.logGammaVariate(shape) - logRate - reference);
    }
  }

  /**
   * Draws the auxiliary variates, on the scale where the weights at the mean covariates sum to 1.
   */
  private void drawAuxiliaries(Rng rng) {
    double[] levels = new double[work.length];
    Arrays.setAll(
        levels,
        k -> k == 0 ? 0 : prior.level(weights.logOdds().get(k - 1).response(0).coefficients()));
    double normaliser = Vectors.logSumExp(levels);
    logTotal = rng.logGammaVariate(levels.length * prior.concentration());
    for (int block = 0; block < logAuxiliaries.length; block++) {
      MixingRegressors.Cells cells = regressors.blocks().get(block);
      weights.predict(cells.regressors(), work);
      softmax.normalise(work, cells.sizes().length);
      Arrays.setAll(
          logAuxiliaries[block],
          cell ->
              rng.logGammaVariate(cells.sizes()[cell]) - softmax.logNormaliser(cell) + normaliser);
    }
  }

  /** Returns the log rate of a component's gamma variate, given its predictor at level 0. */
  private double logRate(TermValues predictor) {
    double[] parts = new double[logAuxiliaries.length + 1];
    parts[logAuxiliaries.length] = logTotal;
    for (int block = 0; block < logAuxiliaries.length; block++) {
      int cells = logAuxiliaries[block].length;
      predictor.predict(regressors.blocks().get(block).regressors(), work[0]);
      Vectors.addScaled(1, logAuxiliaries[block], work[0], cells);
      parts[block] =
          Vectors.largest(work[0], cells) + Math.log(Softmax.exponentiate(work[0], 0, cells));
    }
    return Vectors.logSumExp(parts);
  }

  /**
   * Takes a Metropolis step on a component's slopes and field, and returns its log rate afterwards.
   */
  private double proposeFromPrior(
      LinearPredictor logOdds, TermValues totals, double shape, double logRate, Rng rng) {
    prior.drawSlopes(proposal.response(0).coefficients(), rng);
    proposal.field().ifPresent(field -> fieldSteps.orElseThrow().drawPrior(field, rng));
    double proposed = logRate(proposal.response(0));
    double logRatio =
        totals.dot(proposal.response(0))
            - totals.dot(logOdds.response(0))
            + shape * (logRate - proposed);
    if (Math.log(rng.uniform()) < logRatio) {
      logOdds.copyFrom(proposal);
      return proposed;
    }
    return logRate;
  }
}
