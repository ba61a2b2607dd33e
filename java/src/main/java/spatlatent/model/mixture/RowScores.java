package spatlatent.model.mixture;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.DesignBlock;
import spatlatent.field.Information;
import spatlatent.math.CovarianceCoordinates;
import spatlatent.math.Dense;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;

/**
 * Each row's gradient of the {@link MarginalLikelihood}, in that class's order of variables. The
 * sum of their outer products estimates the observed information, and is never indefinite.
 */
final class RowScores {
  private static final int CAPACITY = DesignBlock.CAPACITY;

  private final MixturePrior prior;
  private final MixtureState state;
  private final RowPass pass;
  private final List<CovarianceCoordinates> errors;
  private final int fieldColumns;
  private final double[][] scores;
  private final double[][] residuals;
  private final double[][] pulls;
  private final double[][] weights;
  private final double[] score = new double[CAPACITY];
  private final double[] work = new double[CAPACITY];
  private final Softmax softmax = new Softmax(CAPACITY);
  private int nextColumn;
  private int nextGlobal;

  RowScores(
      MixturePrior prior, MixtureState state, RowPass pass, List<CovarianceCoordinates> errors) {
    this.prior = prior;
    this.state = state;
    this.pass = pass;
    this.errors = errors;
    int components = prior.components();
    fieldColumns = state.fields().stream().mapToInt(field -> field.prior().dimension()).sum();
    int globals =
        components * (prior.outcomes() * prior.terms() + errors.get(0).values().length)
            + (components - 1) * prior.mixing().terms();
    scores = new double[fieldColumns + globals][CAPACITY];
    residuals = new double[prior.outcomes()][CAPACITY];
    pulls = new double[prior.outcomes()][CAPACITY];
    weights = new double[components][CAPACITY];
  }

  void addOuterProducts(Information information) {
    pass.run(
        block -> {
          nextColumn = 0;
          nextGlobal = fieldColumns;
          for (int k = 0; k < prior.components(); k++) {
            scoreMeans(block, k);
            scoreErrors(block, k);
          }
          scoreMixing(block);
          information.addOuterProducts(scores, block.design(), block.cells());
        });
  }

  private void scoreMeans(RowBlock block, int k) {
    int rows = block.rows();
    for (int j = 0; j < residuals.length; j++) {
      block.cells().expand(pass.means(k)[j], work);
      System.arraycopy(block.outcomes()[j], 0, residuals[j], 0, rows);
      Vectors.addScaled(-1, work, residuals[j], rows);
    }
    Dense.combine(pass.errorLaw(block, k).precision(), residuals, pulls, rows);
    for (double[] pull : pulls) {
      Vectors.multiply(pass.memberships()[k], pull, score, rows);
      scorePredictor(block, block.design(), prior.terms(), prior.field().isPresent());
    }
  }

  private void scoreErrors(RowBlock block, int k) {
    int rows = block.rows();
    int count = errors.get(k).values().length;
    DMatrixRMaj precision = pass.errorLaw(block, k).precision();
    for (int c = 0; c < count; c++) {
      Arrays.fill(scores[nextGlobal + c], 0);
    }
    for (int j = 0; j < pulls.length; j++) {
      for (int l = 0; l < pulls.length; l++) {
        Vectors.multiply(pulls[j], pulls[l], score, rows);
        Vectors.shift(-precision.get(j, l), score, rows);
        DMatrixRMaj element = new DMatrixRMaj(pulls.length, pulls.length);
        element.set(j, l, 0.5);
        double[] factors = new double[count];
        errors.get(k).addGradient(element, factors);
        for (int c = 0; c < count; c++) {
          Vectors.addProduct(
              factors[c], pass.memberships()[k], score, scores[nextGlobal + c], rows);
        }
      }
    }
    nextGlobal += count;
  }

  private void scoreMixing(RowBlock block) {
    state.mixing().predict(block.mixingDesign(), weights);
    softmax.normalise(weights, block.cells().count());
    for (int k = 1; k < weights.length; k++) {
      block.cells().expand(weights[k], work);
      System.arraycopy(pass.memberships()[k], 0, score, 0, block.rows());
      Vectors.addScaled(-1, work, score, block.rows());
      scorePredictor(
          block, block.mixingDesign(), prior.mixing().terms(), prior.mixing().field().isPresent());
    }
  }

  /** Passes the score of a linear predictor on to its field and coefficients. */
  private void scorePredictor(RowBlock block, DesignBlock design, int terms, boolean hasField) {
    if (hasField) {
      System.arraycopy(score, 0, scores[nextColumn++], 0, block.rows());
    }
    for (int term = 0; term < terms; term++) {
      block.cells().expand(design.column(term), work);
      Vectors.multiply(score, work, scores[nextGlobal++], block.rows());
    }
  }
}
