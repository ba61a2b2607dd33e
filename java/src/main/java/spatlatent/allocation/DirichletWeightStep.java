package spatlatent.allocation;

import java.util.Arrays;
import java.util.List;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.Rng;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.threads.Work;

/**
 * Draws the components' levels under a {@link DirichletPrior}, given the labels. The Dirichlet
 * weights are written as independent gamma variates over their sum. Covariates spoil the conjugacy,
 * and an auxiliary gamma variate for each cell restores it by cancelling that cell's normalising
 * constant. Caron and Doucet (2012) use the same device in "Efficient Bayesian inference for
 * generalized Bradley-Terry models", Journal of Computational and Graphical Statistics 21.
 *
 * <p>Components after the leading ones, which are usually empty, also get new slopes and effects.
 * These are proposed from the prior, with the level integrated out.
 */
final class DirichletWeightStep implements Kernel {
  private final DirichletPrior prior;
  private final MixingRegressors regressors;
  private final MixingWeights weights;
  private final int leading;
  private final EffectSteps effects;
  private final double[] sizes;
  private final List<TermValues> totals;
  private final LinearPredictor proposal;
  private final double[][] logAuxiliaries;
  private final double[][] work;
  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);
  private double logTotal;

  /** Takes each component's live number of rows. */
  DirichletWeightStep(DirichletPrior prior, MixingSteps steps, double[] sizes) {
    this.prior = prior;
    this.sizes = sizes;
    regressors = steps.regressors();
    weights = steps.weights();
    leading = steps.leading();
    effects = steps.effects();
    totals = steps.labelTotals();
    proposal = new LinearPredictor(weights.prior().logOdds(), 1);
    logAuxiliaries =
        regressors.blocks().stream()
            .map(cells -> new double[cells.sizes().length])
            .toArray(double[][]::new);
    work = new double[weights.prior().components()][RegressorBlock.CAPACITY];
  }

  @Override
  public Move step(Rng rng) {
    Move moves = Move.NONE;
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
        prior.drawSlopes(proposal.response(0).coefficients(), rng);
        effects.drawPrior(proposal, rng);
        double proposed = logRate(proposal.response(0));
        TermValues own = totals.get(k - 1);
        double logRatio =
            own.dot(proposal.response(0))
                - own.dot(logOdds.response(0))
                + shape * (logRate - proposed);
        boolean accepted = Math.log(rng.uniform()) < logRatio;
        if (accepted) {
          logOdds.copyFrom(proposal);
          logRate = proposed;
        }
        moves = moves.plus(Move.of(accepted));
      }
      prior.setLevel(
          logOdds.response(0).coefficients(), rng.logGammaVariate(shape) - logRate - reference);
    }
    return moves;
  }

  /**
   * Draws the auxiliary variates, on the scale where the weights at the mean covariates sum to 1.
   */
  private void drawAuxiliaries(Rng rng) {
    double[] levels = prior.levels(weights.coefficients());
    double normaliser = Vectors.logSumExp(levels);
    logTotal = rng.logGammaVariate(levels.length * prior.concentration());
    for (int block = 0; block < logAuxiliaries.length; block++) {
      MixingRegressors.Cells cells = regressors.blocks().get(block);
      Work.add(60.0 * cells.sizes().length);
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
}
