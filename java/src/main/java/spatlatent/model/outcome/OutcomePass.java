package spatlatent.model.outcome;

import java.util.Arrays;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.observation.Censoring;
import spatlatent.observation.ErrorDensity;
import spatlatent.observation.ErrorPattern;

/** Evaluates one block of rows at a time, over all the nodes of their latent values. */
final class OutcomePass {
  private static final int CAPACITY = RegressorBlock.CAPACITY;
  private static final Censoring UNCENSORED = new Censoring(new int[0], new int[0]);

  final LatentNodes latent;

  /** By node and row. */
  final double[][] probabilities;

  /** The rows' scores in the errors' variance. */
  final double[] errorScores = new double[CAPACITY];

  private final OutcomeState state;
  private final ErrorDensity density;
  private final Softmax softmax = new Softmax(CAPACITY);
  private final double[][] slopes;
  private final double[][] scaleSlopes;
  private final double[][] residuals = new double[1][CAPACITY];

  OutcomePass(OutcomeData data, OutcomeState state) {
    this.state = state;
    latent = LatentNodes.of(state);
    density = ErrorDensity.of(state.prior.spec().family(), false, data.measurements);
    probabilities = new double[data.blocks.get(0).evidence().length][CAPACITY];
    slopes = new double[probabilities.length][CAPACITY];
    scaleSlopes = new double[probabilities.length][CAPACITY];
  }

  /** Sets the nodes' probabilities given the first fit's data and the covariates alone. */
  void weighWithoutOutcome(OutcomeData.Block block) {
    latent.weigh(block, probabilities);
    softmax.normalise(probabilities, block.rows());
  }

  /** Sets them given the outcome too, and all the scores. */
  void evaluate(OutcomeData.Block block) {
    int count = block.rows();
    var pattern = ErrorPattern.of(state.errors(), new int[] {0}, UNCENSORED);
    var rows =
        new ErrorDensity.Rows(count, residuals, new double[0][], pattern, Double.POSITIVE_INFINITY);
    latent.weigh(block, probabilities);
    density.moveTo(block.range());
    for (int node = 0; node < probabilities.length; node++) {
      latent.locate(block, node, residuals[0]);
      Vectors.scale(-1, residuals[0], residuals[0], count);
      Vectors.addScaled(1, block.estimates(), residuals[0], count);
      density.evaluate(rows, probabilities[node]);
      density.locationScores(0, slopes[node]);
      density.scaleScores(0, 0, scaleSlopes[node]);
    }
    softmax.normalise(probabilities, count);
    Arrays.fill(errorScores, 0);
    for (int node = 0; node < probabilities.length; node++) {
      Vectors.multiply(probabilities[node], slopes[node], slopes[node], count);
      Vectors.addProduct(1, probabilities[node], scaleSlopes[node], errorScores, count);
    }
    latent.score(block, probabilities, slopes);
  }

  /**
   * Replaces an index's scores with ones whose outer product is the row's curvature, as Gauss and
   * Newton would have it. An area's single row has too noisy a score to stand for that.
   */
  void takeRootsOfCurvatures(OutcomeData.Block block) {
    double[] own = slopes[0];
    for (int i = 0; i < block.rows(); i++) {
      // With normal errors, the score in their variance is half the density's second derivative.
      own[i] = Math.sqrt(Math.max(0, own[i] * own[i] - 2 * errorScores[i]));
    }
    latent.score(block, probabilities, slopes);
  }

  /** Returns a row's log likelihood in the last call, up to a constant. */
  double logLikelihood(int row) {
    return softmax.logNormaliser(row) - latent.logNormaliser(row);
  }
}
