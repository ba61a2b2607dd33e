package spatlatent.model.mixture.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import spatlatent.latent.FieldTerm;
import spatlatent.latent.Information;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.Terms;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.ErrorDensity;

/**
 * Each row's gradient of the {@link MarginalLikelihood}, in that class's order of variables. The
 * sum of their outer products estimates the observed information, and is never indefinite. It gives
 * the Hamiltonian step its mass matrix. The estimate is that of Berndt, Hall, Hall and Hausman
 * (1974), "Estimation and inference in nonlinear structural models", Annals of Economic and Social
 * Measurement 3.
 */
final class RowScores {
  private static final int CAPACITY = RegressorBlock.CAPACITY;

  private final MixturePrior prior;
  private final MixtureState state;
  private final RowPass pass;
  private final List<ComponentCoordinates> coordinates;
  private final List<ComponentDensity> densities;

  /** Zero except for a 1 at the parameter whose score is being passed to the coordinates. */
  private final ComponentGradient basisVector;

  private final int fieldColumns;
  private final double[][] scores;
  private final double[][] weights;
  private final double[] score = new double[CAPACITY];
  private final double[] byCell = new double[CAPACITY];
  private final double[] work = new double[CAPACITY];
  private final Softmax softmax = new Softmax(CAPACITY);
  private int nextColumn;
  private int nextGlobal;
  private int rows;

  RowScores(
      MixturePrior prior,
      MixtureState state,
      RowPass pass,
      List<ComponentCoordinates> coordinates) {
    this.prior = prior;
    this.state = state;
    this.pass = pass;
    this.coordinates = coordinates;
    int components = prior.components();
    densities =
        state.components().stream().map(own -> new ComponentDensity(own, pass.data)).toList();
    basisVector = new ComponentGradient(prior, state.component(0));
    fieldColumns = state.fields().stream().mapToInt(field -> field.prior().dimension()).sum();
    int globals =
        components * (prior.outcomes() * prior.terms() + coordinates.get(0).shapeSize())
            + (components - 1) * prior.mixing().terms();
    scores = new double[fieldColumns + globals][CAPACITY];
    weights = new double[components][CAPACITY];
  }

  void addOuterProducts(Information information) {
    forEachBlock(
        block -> {
          if (block.weights().unequal()) {
            double[] roots = Arrays.stream(block.weights().values()).map(Math::sqrt).toArray();
            Arrays.stream(scores).forEach(own -> Vectors.multiply(own, roots, own, rows));
          }
          information.addOuterProducts(scores, block.regressors(), block.cells());
        });
  }

  /** See {@link ScoredLikelihood#forEachScore}. */
  void forEachRow(ObjIntConsumer<double[]> action) {
    double[] own = new double[scores.length];
    forEachBlock(
        block -> {
          for (int row = 0; row < rows; row++) {
            for (int variable = 0; variable < own.length; variable++) {
              own[variable] = scores[variable][row];
            }
            action.accept(own, block.firstRow() + row);
          }
        });
  }

  private void forEachBlock(Consumer<RowBlock> afterScoring) {
    pass.run(
        block -> {
          rows = block.rows();
          nextColumn = 0;
          nextGlobal = fieldColumns;
          for (int k = 0; k < prior.components(); k++) {
            scoreComponent(block, k);
          }
          scoreMixing(block);
          afterScoring.accept(block);
        });
  }

  private void scoreComponent(RowBlock block, int k) {
    int outcomes = prior.outcomes();
    ErrorDensity density = pass.evaluate(densities.get(k), block, k, work);
    int firstShape = nextGlobal + outcomes * prior.terms();
    int end = firstShape + coordinates.get(k).shapeSize();
    Arrays.stream(scores, firstShape, end).forEach(own -> Arrays.fill(own, 0));
    Terms terms = state.component(k).means().terms();
    for (int j = 0; j < outcomes; j++) {
      density.locationScores(j, score);
      basisVector.means.get(j).coefficients()[0] = 1;
      passToShape(k, firstShape);
      scorePredictor(block, block.regressors(), terms, j, outcomes);
    }
    nextColumn += terms.fields().size() * outcomes;
    scoreShape(density, k, firstShape);
    nextGlobal = end;
  }

  private void scoreShape(ErrorDensity density, int k, int first) {
    for (int j = 0; j < prior.outcomes(); j++) {
      for (int l = 0; l <= j; l++) {
        density.scaleScores(j, l, score);
        basisVector.errors.set(j, l, 1);
        basisVector.errors.set(l, j, 1);
        passToShape(k, first);
      }
    }
    for (int j = 0; j < basisVector.skewness.length; j++) {
      density.skewnessScores(j, score);
      basisVector.skewness[j] = 1;
      passToShape(k, first);
      if (prior.shape().field().isPresent()) {
        System.arraycopy(score, 0, scores[nextColumn++], 0, rows);
      }
    }
    System.arraycopy(density.dfScores(), 0, score, 0, rows);
    basisVector.df = 1;
    passToShape(k, first);
  }

  /**
   * Multiplies the score of the parameter marked in {@link #basisVector} by the memberships, and
   * passes it to the coordinates by the chain rule.
   */
  private void passToShape(int k, int first) {
    Vectors.multiply(pass.memberships()[k], score, score, rows);
    double[] factors = coordinates.get(k).shapeGradient(basisVector);
    for (int i = 0; i < factors.length; i++) {
      if (factors[i] != 0) {
        Vectors.addScaled(factors[i], score, scores[first + i], rows);
      }
    }
    basisVector.clearGlobals();
  }

  private void scoreMixing(RowBlock block) {
    state.mixing().predict(block.mixingRegressors(), weights);
    softmax.normalise(weights, block.cells().count());
    for (int k = 1; k < weights.length; k++) {
      block.cells().expand(weights[k], work);
      System.arraycopy(pass.memberships()[k], 0, score, 0, rows);
      Vectors.addScaled(-1, work, score, rows);
      Terms terms = state.mixing().logOdds().get(k - 1).terms();
      scorePredictor(block, block.mixingRegressors(), terms, 0, 1);
      nextColumn += terms.fields().size();
    }
  }

  /** Passes the score of one of a predictor's responses on to its fields and coefficients. */
  private void scorePredictor(
      RowBlock block, RegressorBlock cells, Terms terms, int response, int responses) {
    int column = nextColumn + response;
    for (FieldTerm term : terms.fields()) {
      term.multipliers(cells, byCell);
      passOn(block, byCell, scores[column]);
      column += responses;
    }
    for (int term = 0; term < terms.coefficients(); term++) {
      passOn(block, cells.column(term), scores[nextGlobal++]);
    }
  }

  private void passOn(RowBlock block, double[] multipliers, double[] out) {
    block.cells().expand(multipliers, work);
    Vectors.multiply(score, work, out, rows);
  }
}
