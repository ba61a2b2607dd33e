package spatlatent.observation;

import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NormalOrthant;
import spatlatent.math.PartialNormal;
import spatlatent.math.Rng;

/**
 * A row's censored errors given its exact ones, if all were normal. A row's margins are how far
 * their conditional means lie beyond their limits, and the chance that they all do lie beyond is
 * that of a {@link NormalOrthant} below the margins.
 */
public final class CensoredErrors {
  private final Censoring censoring;
  private final Covariance covariance;
  private final NormalOrthant orthant;
  private final int count;

  /** By outcome and censored outcome: how a margin grows with an outcome's location. */
  private final DMatrixRMaj directions;

  /** The regression of all outcomes' errors on the censored ones', given the exact ones. */
  private final DMatrixRMaj regression;

  CensoredErrors(PartialNormal errors, Censoring censoring) {
    this.censoring = censoring;
    count = censoring.count();
    DMatrixRMaj conditional = errors.conditionalCovariance();
    var signs = new DMatrixRMaj(conditional.numRows, count);
    for (int c = 0; c < count; c++) {
      signs.set(censoring.outcomes()[c], c, censoring.sides()[c]);
    }
    covariance = new Covariance(Dense.sandwich(Dense.transpose(signs), conditional));
    orthant = new NormalOrthant(covariance);
    directions = Dense.plus(signs, -1, Dense.times(Dense.transpose(errors.gain()), signs));
    regression = Dense.times(Dense.times(conditional, signs), covariance.precision());
  }

  Censoring censoring() {
    return censoring;
  }

  /** Returns the conditional covariance of the censored errors, each signed by its side. */
  Covariance covariance() {
    return covariance;
  }

  NormalOrthant orthant() {
    return orthant;
  }

  DMatrixRMaj directions() {
    return directions;
  }

  /**
   * Moves the censored outcomes of a row beyond their limits, and any missing ones with them.
   *
   * @param residuals the row's recorded values less their means
   * @param errors a draw of all errors given the exact ones
   */
  public void impose(double[] residuals, double[] errors, Rng rng) {
    double[] margins = new double[count];
    for (int i = 0; i < directions.getNumElements(); i++) {
      margins[i % count] -= directions.get(i) * residuals[i / count];
    }
    double[] gaps = orthant.draw(margins, rng);
    for (int c = 0; c < count; c++) {
      int j = censoring.outcomes()[c];
      gaps[c] = margins[c] - gaps[c] + censoring.sides()[c] * (residuals[j] - errors[j]);
    }
    for (int i = 0; i < regression.getNumElements(); i++) {
      errors[i / count] += regression.get(i) * gaps[i % count];
    }
  }
}
