package spatlatent.model.outcome;

import java.util.Arrays;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;

/**
 * The values that a block's latent variables can take, the nodes. Components are summed out and a
 * trait is integrated out. An index is a parameter, and so has one node.
 */
abstract class LatentNodes {
  private static final int CAPACITY = RegressorBlock.CAPACITY;

  final OutcomeState state;

  /** The outcome's predictor at each level, by row. */
  final double[][] levels;

  /** The latent variable's predictors, by row. */
  final double[][] predictors;

  // The rows' scores in those, and in a trait's log spread.
  final double[][] levelScores;
  final double[][] predictorScores;
  final double[] spreadScores = new double[CAPACITY];

  LatentNodes(OutcomeState state) {
    this.state = state;
    levels = new double[state.prior.spec().levels()][CAPACITY];
    predictors = new double[state.latent.size()][CAPACITY];
    levelScores = new double[levels.length][CAPACITY];
    predictorScores = new double[predictors.length][CAPACITY];
  }

  static LatentNodes of(OutcomeState state) {
    return switch (state.prior.spec().latent()) {
      case COMPONENT -> new Components(state);
      case TRAIT -> new Trait(state);
      case INDEX -> new Index(state);
    };
  }

  /** Moves to a block, and sets each node's log weight before the outcome is seen. */
  final void weigh(OutcomeData.Block block, double[][] logs) {
    for (int level = 0; level < levels.length; level++) {
      state.means.response(0).predict(block.levels().get(level), levels[level]);
    }
    for (int m = 0; m < predictors.length; m++) {
      state.latent.get(m).response(0).predict(block.latent(), predictors[m]);
    }
    for (int node = 0; node < logs.length; node++) {
      System.arraycopy(block.evidence()[node], 0, logs[node], 0, block.rows());
    }
    addPrior(block, logs);
  }

  abstract void addPrior(OutcomeData.Block block, double[][] logs);

  /** Returns the log of the constant that a row's prior lacks. */
  abstract double logNormaliser(int row);

  /** Sets the outcome's predictor at a node. */
  abstract void locate(OutcomeData.Block block, int node, double[] out);

  /** Sets the scores, given each node's probability, and that times the outcome's score there. */
  abstract void score(OutcomeData.Block block, double[][] probabilities, double[][] slopes);

  /** The predictor is linear in a continuous variable, whose two levels are 0 and 1. */
  final void interpolate(double[] values, double[] out, int rows) {
    double[] atZero = levels[0];
    double[] atOne = levels[1];
    for (int i = 0; i < rows; i++) {
      out[i] = atZero[i] + values[i] * (atOne[i] - atZero[i]);
    }
  }

  /** The transpose of that. */
  final void scoreLevels(double[][] values, double[][] slopes, int rows) {
    Arrays.fill(levelScores[0], 0, rows, 0);
    Arrays.fill(levelScores[1], 0, rows, 0);
    for (int node = 0; node < values.length; node++) {
      Vectors.addScaled(1, slopes[node], levelScores[0], rows);
      Vectors.addProduct(1, slopes[node], values[node], levelScores[1], rows);
    }
    Vectors.addScaled(-1, levelScores[1], levelScores[0], rows);
  }

  private static final class Components extends LatentNodes {
    private final Softmax softmax = new Softmax(CAPACITY);
    private final double[][] shares = new double[levels.length][CAPACITY];

    Components(OutcomeState state) {
      super(state);
    }

    @Override
    void addPrior(OutcomeData.Block block, double[][] logs) {
      Arrays.fill(shares[0], 0);
      for (int k = 1; k < shares.length; k++) {
        System.arraycopy(predictors[k - 1], 0, shares[k], 0, block.rows());
        Vectors.addScaled(1, shares[k], logs[k], block.rows());
      }
      softmax.normalise(shares, block.rows());
    }

    @Override
    double logNormaliser(int row) {
      return softmax.logNormaliser(row);
    }

    @Override
    void locate(OutcomeData.Block block, int node, double[] out) {
      System.arraycopy(levels[node], 0, out, 0, block.rows());
    }

    @Override
    void score(OutcomeData.Block block, double[][] probabilities, double[][] slopes) {
      for (int k = 0; k < shares.length; k++) {
        System.arraycopy(slopes[k], 0, levelScores[k], 0, block.rows());
      }
      for (int k = 1; k < shares.length; k++) {
        System.arraycopy(probabilities[k], 0, predictorScores[k - 1], 0, block.rows());
        Vectors.addScaled(-1, shares[k], predictorScores[k - 1], block.rows());
      }
    }
  }

  private static final class Trait extends LatentNodes {
    Trait(OutcomeState state) {
      super(state);
    }

    @Override
    void addPrior(OutcomeData.Block block, double[][] logs) {
      double factor = -0.5 * Math.exp(-2 * state.logSpread[0]);
      double[] means = predictors[0];
      for (int node = 0; node < logs.length; node++) {
        double[] values = block.nodes()[node];
        double[] own = logs[node];
        for (int i = 0; i < values.length; i++) {
          own[i] += factor * (values[i] - means[i]) * (values[i] - means[i]);
        }
      }
    }

    @Override
    double logNormaliser(int row) {
      return state.logSpread[0];
    }

    @Override
    void locate(OutcomeData.Block block, int node, double[] out) {
      interpolate(block.nodes()[node], out, block.rows());
    }

    @Override
    void score(OutcomeData.Block block, double[][] probabilities, double[][] slopes) {
      scoreLevels(block.nodes(), slopes, block.rows());
      double precision = Math.exp(-2 * state.logSpread[0]);
      double[] means = predictors[0];
      double[] inMeans = predictorScores[0];
      Arrays.fill(inMeans, 0);
      Arrays.fill(spreadScores, -1);
      for (int node = 0; node < probabilities.length; node++) {
        double[] values = block.nodes()[node];
        double[] own = probabilities[node];
        for (int i = 0; i < values.length; i++) {
          double pull = own[i] * precision * (values[i] - means[i]);
          inMeans[i] += pull;
          spreadScores[i] += pull * (values[i] - means[i]);
        }
      }
    }
  }

  private static final class Index extends LatentNodes {
    Index(OutcomeState state) {
      super(state);
    }

    @Override
    void addPrior(OutcomeData.Block block, double[][] logs) {
      // Its prior is its field's.
    }

    @Override
    double logNormaliser(int row) {
      return 0;
    }

    @Override
    void locate(OutcomeData.Block block, int node, double[] out) {
      interpolate(predictors[0], out, block.rows());
    }

    @Override
    void score(OutcomeData.Block block, double[][] probabilities, double[][] slopes) {
      scoreLevels(predictors, slopes, block.rows());
      Vectors.multiply(slopes[0], levels[1], predictorScores[0], block.rows());
      Vectors.addProduct(-1, slopes[0], levels[0], predictorScores[0], block.rows());
    }
  }
}
