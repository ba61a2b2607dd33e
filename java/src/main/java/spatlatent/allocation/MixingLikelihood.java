package spatlatent.allocation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.allocation.MixingRegressors.Cells;
import spatlatent.latent.Crossing;
import spatlatent.latent.Information;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.Rng;
import spatlatent.math.Runs;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;

/**
 * The multinomial logit likelihood of the mixing weights given the labels, which enter only through
 * their totals. A model that sums its labels out uses it for the weights' normalising constants and
 * prior.
 */
public final class MixingLikelihood implements ComponentLikelihood {
  private final MixingRegressors regressors;
  private final MixingWeights weights;
  private final List<TermValues> labelTotals = new ArrayList<>();
  private final List<TermValues> gradients = new ArrayList<>();
  private final List<Block> globals = new ArrayList<>();
  private final List<FieldBlock> fields = new ArrayList<>();
  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);
  private final double[][] probabilities;
  private final double[] work = new double[RegressorBlock.CAPACITY];

  public MixingLikelihood(MixingRegressors regressors, MixingWeights weights) {
    this.regressors = regressors;
    this.weights = weights;
    probabilities = new double[weights.prior().components()][RegressorBlock.CAPACITY];
    for (LinearPredictor predictor : weights.logOdds()) {
      List<TermValues> gradient = predictor.zeros();
      predictor.enlist(gradient, globals, fields);
      gradients.addAll(gradient);
      labelTotals.addAll(predictor.zeros());
    }
  }

  /** Returns the live totals of the rows in each component after the first. */
  public List<TermValues> labelTotals() {
    return labelTotals;
  }

  /** Returns the live gradient for each component after the first. */
  public List<TermValues> gradients() {
    return gradients;
  }

  @Override
  public List<Block> globals() {
    return globals;
  }

  @Override
  public List<FieldBlock> fields() {
    return fields;
  }

  @Override
  public int[] fieldOwners() {
    return IntStream.range(0, fields.size())
        .map(i -> 1 + i * gradients.size() / fields.size())
        .toArray();
  }

  @Override
  public Crossing crossing() {
    return regressors.crossing();
  }

  @Override
  public int[] globalOwners() {
    int terms = weights.prior().terms();
    return IntStream.range(0, globals.size() * terms).map(i -> 1 + i / terms).toArray();
  }

  @Override
  public double logDensity(boolean valueWanted) {
    for (int k = 0; k < gradients.size(); k++) {
      gradients.get(k).add(1, labelTotals.get(k));
    }
    return labelTerm() - logNormalisers(valueWanted, true) + logPrior();
  }

  @Override
  public double logLikelihood() {
    return labelTerm() - logNormalisers(true, false);
  }

  /** Returns the coefficients' log prior, and adds its gradient. */
  public double logPrior() {
    return weights.prior().allocation().logPrior(globals);
  }

  /** Returns the sum over the rows of the weights' log normaliser, and subtracts its gradient. */
  public double logNormalisers(boolean valueWanted, boolean gradientWanted) {
    if (gradients.isEmpty()) {
      return 0;
    }
    double sum = 0;
    for (Cells cells : regressors.blocks()) {
      int size = evaluate(cells);
      if (valueWanted) {
        sum += sumOfLogNormalisers(cells);
      }
      for (int k = 1; gradientWanted && k < probabilities.length; k++) {
        Arrays.fill(work, 0, size, 0);
        Vectors.addProduct(-1, cells.sizes(), probabilities[k], work, size);
        gradients.get(k - 1).addTotals(cells.regressors(), work);
      }
    }
    return sum;
  }

  /** Returns each component's weight, averaged over the rows. */
  public double[] shares() {
    double[] shares = new double[probabilities.length];
    for (Cells cells : regressors.blocks()) {
      int size = evaluate(cells);
      for (int k = 0; k < shares.length; k++) {
        shares[k] += Vectors.dot(cells.sizes(), probabilities[k], size) / regressors.totalWeight();
      }
    }
    return shares;
  }

  /** Draws a label for every row from the weights alone, and counts them. */
  void drawSizes(double[] sizes, Rng rng) {
    Arrays.fill(sizes, 0);
    double[] cellWeights = new double[sizes.length];
    for (Cells cells : regressors.blocks()) {
      int size = evaluate(cells);
      for (int cell = 0; cell < size; cell++) {
        for (int k = 0; k < cellWeights.length; k++) {
          cellWeights[k] = probabilities[k][cell];
        }
        for (int row = 0; row < cells.sizes()[cell]; row++) {
          sizes[rng.category(cellWeights)]++;
        }
      }
    }
  }

  /** Adds the expected information, as the outer products of each possible label's score. */
  @Override
  public void addInformation(Information information) {
    int terms = weights.prior().terms();
    int fieldsEach = fields.size() / Math.max(1, gradients.size());
    double[][] scores =
        new double[fields.size() + gradients.size() * terms][RegressorBlock.CAPACITY];
    for (Cells cells : regressors.blocks()) {
      int size = evaluate(cells);
      Runs singles = new Runs(size, cell -> true);
      for (int label = 0; label < probabilities.length; label++) {
        for (int k = 1; k < probabilities.length; k++) {
          double[] score = work;
          for (int cell = 0; cell < size; cell++) {
            score[cell] =
                Math.sqrt(cells.sizes()[cell] * probabilities[label][cell])
                    * ((label == k ? 1 : 0) - probabilities[k][cell]);
          }
          for (int f = (k - 1) * fieldsEach; f < k * fieldsEach; f++) {
            System.arraycopy(score, 0, scores[f], 0, size);
          }
          for (int term = 0; term < terms; term++) {
            double[] out = scores[fields.size() + (k - 1) * terms + term];
            Vectors.multiply(score, cells.regressors().column(term), out, size);
          }
        }
        information.addOuterProducts(scores, cells.regressors(), singles);
      }
    }
    addPriorInformation(information, 0);
  }

  /** Adds the coefficients' prior precision, given where they begin among the globals. */
  public void addPriorInformation(Information information, int offset) {
    DMatrixRMaj curvature = weights.prior().allocation().normalPrior().precision();
    for (int k = 0; k < gradients.size(); k++) {
      information.addGlobal(offset + k * weights.prior().terms(), curvature);
    }
  }

  private double labelTerm() {
    double sum = 0;
    for (int k = 0; k < labelTotals.size(); k++) {
      sum += labelTotals.get(k).dot(weights.logOdds().get(k).response(0));
    }
    return sum;
  }

  private int evaluate(Cells cells) {
    weights.predict(cells.regressors(), probabilities);
    softmax.normalise(probabilities, cells.sizes().length);
    return cells.sizes().length;
  }

  private double sumOfLogNormalisers(Cells cells) {
    double[] sizes = cells.sizes();
    double sum = softmax.sumOfLogNormalisers(sizes.length);
    // With a continuous covariate nearly every cell is one row, and needs no logarithm of its own.
    for (int cell = 0; cell < sizes.length; cell++) {
      if (sizes[cell] != 1) {
        sum += (sizes[cell] - 1) * softmax.logNormaliser(cell);
      }
    }
    return sum;
  }
}
