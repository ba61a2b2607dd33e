package spatlatent.model.mixture.likelihood;

import org.ejml.data.DMatrixRMaj;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NormalOrthant;
import spatlatent.math.PartialNormal;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.observation.Censoring;

/**
 * A normal component's censored outcomes, given a row's exact ones. A row's margins are how far
 * their conditional means lie beyond their limits, and the chance that they all do lie beyond is
 * that of a {@link NormalOrthant} below the margins.
 */
public final class CensoredErrors {
  private static final int CAPACITY = RegressorBlock.CAPACITY;

  private final Censoring censoring;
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
    var own = new Covariance(Dense.sandwich(Dense.transpose(signs), conditional));
    orthant = new NormalOrthant(own);
    directions = Dense.plus(signs, -1, Dense.times(Dense.transpose(errors.gain()), signs));
    regression = Dense.times(Dense.times(conditional, signs), own.precision());
  }

  /** What the censored outcomes add to each row's log density and its derivatives. */
  static final class Terms {
    private double[][] gradients = new double[0][];
    private double[][] hessians = new double[0][];
    private DMatrixRMaj directions = new DMatrixRMaj(0, 0);

    void clear() {
      directions = new DMatrixRMaj(0, 0);
    }

    /** Adds the log probabilities to the rows' logs, and their gradients to the location scores. */
    void evaluate(
        CensoredErrors errors, double[][] residuals, int rows, double[] logs, double[][] scores) {
      directions = errors.directions;
      int count = errors.count;
      if (gradients.length < count) {
        gradients = new double[count][CAPACITY];
        hessians = new double[count * count][CAPACITY];
      }
      Dense.combine(Dense.transpose(directions), residuals, gradients, rows);
      if (count == 1) {
        Vectors.scale(-1, gradients[0], gradients[0], rows);
        errors.orthant.expandEach(gradients[0], hessians[0], logs, rows);
      } else {
        expandRows(errors.orthant, count, rows, logs);
      }
      for (int i = 0; i < directions.getNumElements(); i++) {
        Vectors.addScaled(directions.get(i), gradients[i % count], scores[i / count], rows);
      }
    }

    private void expandRows(NormalOrthant orthant, int count, int rows, double[] logs) {
      double[] margins = new double[count];
      double[] gradient = new double[count];
      double[] hessian = new double[count * count];
      double log = 0;
      for (int row = 0; row < rows; row++) {
        boolean repeats = row > 0;
        for (int c = 0; c < count; c++) {
          repeats &= margins[c] == -gradients[c][row];
          margins[c] = -gradients[c][row];
        }
        log = repeats ? log : orthant.expand(margins, gradient, hessian);
        logs[row] += log;
        store(gradient, gradients, row);
        store(hessian, hessians, row);
      }
    }

    private static void store(double[] values, double[][] columns, int row) {
      for (int i = 0; i < values.length; i++) {
        columns[i][row] = values[i];
      }
    }

    /** Adds what the rows' scores for an element of the covariance have beyond a normal's. */
    void addScaleScores(int j, int l, int rows, double[] out) {
      int count = directions.numCols;
      for (int i = 0; i < count * count; i++) {
        double factor = 0.5 * directions.get(j, i / count) * directions.get(l, i % count);
        Vectors.addScaled(factor, hessians[i], out, rows);
      }
    }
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
