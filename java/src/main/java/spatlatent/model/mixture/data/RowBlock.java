package spatlatent.model.mixture.data;

import spatlatent.design.SamplingWeights;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Runs;

/**
 * Consecutive rows whose same outcomes are missing or censored.
 *
 * @param range their numbers among all the rows
 * @param pattern the index of the set of observed outcomes
 * @param outcomes by outcome and row, centred, with zero where missing
 * @param cells the rows that share an area and all covariates
 * @param total the moments of all the rows
 */
public record RowBlock(
    int[] range,
    int pattern,
    double[][] outcomes,
    SamplingWeights weights,
    Runs cells,
    RegressorBlock regressors,
    RegressorBlock mixingRegressors,
    CellMoments total) {

  public int firstRow() {
    return range[0];
  }

  public int rows() {
    return outcomes[0].length;
  }
}
