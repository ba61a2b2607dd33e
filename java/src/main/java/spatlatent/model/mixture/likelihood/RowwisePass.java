package spatlatent.model.mixture.likelihood;

import java.util.List;
import spatlatent.latent.TermValues;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.ErrorDensity;

/**
 * The pass for rows that have no sufficient moments: censored ones, and all under other families.
 */
class RowwisePass extends RowPass {
  private final List<ComponentDensity> densities;
  private final ErrorDensity[] scores;
  private final double[][] logOdds;
  private final double[] byCell = new double[CAPACITY];

  RowwisePass(MixtureData data, MixtureState state) {
    super(data, state);
    densities = state.components().stream().map(own -> new ComponentDensity(own, data)).toList();
    scores = new ErrorDensity[components];
    logOdds = new double[components][CAPACITY];
  }

  @Override
  public void classify(RowBlock block) {
    state.mixing().predict(block.mixingRegressors(), logOdds);
    for (int k = 0; k < components; k++) {
      locate(block, k);
      block.cells().expand(logOdds[k], memberships()[k]);
      scores[k] = evaluate(densities.get(k), block, k, memberships()[k]);
    }
    softmax.normalise(memberships(), block.rows());
  }

  @Override
  double logLikelihood(RowBlock block) {
    return sumOfLogNormalisers(block);
  }

  @Override
  public void logLikelihoods(RowBlock block, double[] out) {
    for (int row = 0; row < block.rows(); row++) {
      out[row] = softmax.logNormaliser(row);
    }
  }

  @Override
  void addGradients(RowBlock block, List<ComponentGradient> gradients, List<TermValues> mixing) {
    for (int k = 0; k < components; k++) {
      double[] members = weightedMemberships(block, k);
      addGradient(block, scores[k], members, gradients.get(k));
      if (k > 0) {
        block.cells().sum(members, byCell);
        mixing.get(k - 1).addTotals(block.mixingRegressors(), byCell);
      }
    }
  }

  private void addGradient(
      RowBlock block, ErrorDensity density, double[] rowMemberships, ComponentGradient gradient) {
    for (int j = 0; j < outcomes; j++) {
      density.locationScores(j, work);
      gradient.means.get(j).addTotals(block.regressors(), cellTotals(block, rowMemberships));
      if (gradient.skewness.length > 0) {
        density.skewnessScores(j, work);
        gradient.addSkewness(block.regressors(), j, cellTotals(block, rowMemberships));
      }
      for (int l = 0; l <= j; l++) {
        density.scaleScores(j, l, work);
        gradient.errors.add(j, l, Vectors.dot(rowMemberships, work, block.rows()));
        gradient.errors.set(l, j, gradient.errors.get(j, l));
      }
    }
    gradient.df += Vectors.dot(rowMemberships, density.dfScores(), block.rows());
  }

  private double[] cellTotals(RowBlock block, double[] rowMemberships) {
    Vectors.multiply(rowMemberships, work, work, block.rows());
    block.cells().sum(work, byCell);
    return byCell;
  }
}
