package spatlatent.model.mixture.steps;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import spatlatent.latent.AreaMoves;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Runs;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Move;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.threads.Work;

/**
 * Accepts or rejects a change to each area's effects, one area after another, with the labels
 * summed out. Given all else the areas' rows are independent, so two passes serve all the
 * proposals.
 */
final class AreaChanges {
  /** A predictor with effects of areas, and the priors of its responses' coefficients. */
  record Effects(LinearPredictor predictor, List<NormalPrior> priors) {}

  private final MixtureState state;
  private final RowPass pass;
  private final List<Effects> effects;
  private final int areas;
  private final double[][] weights;
  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);

  AreaChanges(MixtureState state, RowPass pass, List<Effects> effects) {
    this.state = state;
    this.pass = pass;
    this.effects = effects;
    areas = effects.get(0).predictor.field().orElseThrow().prior().areas();
    weights = new double[state.components().size()][RegressorBlock.CAPACITY];
  }

  /** Tells whether the means have a field, and the intercept that an intrinsic one needs. */
  static boolean suitsMeans(MixturePrior prior, MixtureData data) {
    return prior
        .field()
        .filter(f -> data.hasIntercept() || !f.structure().isIntrinsic())
        .isPresent();
  }

  /** Lists the effects in the leading components' means. */
  static List<Effects> ofMeans(MixturePrior prior, MixtureState state, int leading) {
    return state.components().stream()
        .limit(leading)
        .map(own -> new Effects(own.means(), prior.coefficients()))
        .toList();
  }

  List<Effects> effects() {
    return effects;
  }

  int areas() {
    return areas;
  }

  /** Returns zeros by predictor, response and area. */
  double[][][] noChanges() {
    return effects.stream()
        .map(own -> new double[own.priors.size()][areas])
        .toArray(double[][][]::new);
  }

  /** Returns the mixing weights of a block's cells, by component, in a shared array. */
  double[][] weights(RowBlock block) {
    state.mixing().predict(block.mixingRegressors(), weights);
    softmax.normalise(weights, block.cells().count());
    return weights;
  }

  /**
   * Returns each area's log likelihood.
   *
   * @param visitor sees each block while the pass is at it
   */
  double[] logLikelihoods(Consumer<RowBlock> visitor) {
    double[] byArea = new double[areas];
    pass.forBlocksOfLogLikelihoods(
        (block, values) -> {
          Runs runs = block.regressors().areaRuns();
          for (int run = 0; run < runs.count(); run++) {
            int from = block.cells().start(runs.start(run));
            int to = block.cells().end(runs.end(run) - 1);
            byArea[block.regressors().areaOfRun(run)] +=
                Vectors.dot(values, block.weights().values(), from, to);
          }
          visitor.accept(block);
        });
    return byArea;
  }

  /** Takes symmetric proposals, and the areas' log likelihoods before them. */
  Move decide(double[][][] changes, double[] before, Rng rng) {
    shift(1, changes);
    double[] logRatios = Vectors.difference(logLikelihoods(block -> {}), before);
    shift(-1, changes);
    Work.add(1000.0 * areas * effects.size());
    List<AreaMoves> moves =
        effects.stream().map(own -> new AreaMoves(own.predictor, own.priors, rng)).toList();
    int accepted = 0;
    for (int area = 0; area < areas; area++) {
      double logRatio = logRatios[area];
      for (int k = 0; k < changes.length; k++) {
        logRatio += moves.get(k).logPriorRatio(area, inArea(changes[k], area));
      }
      if (Math.log(rng.uniform()) < logRatio) {
        accepted++;
        for (int k = 0; k < changes.length; k++) {
          moves.get(k).apply(area, inArea(changes[k], area));
        }
      }
    }
    moves.forEach(own -> own.finish(rng));
    return new Move(areas, accepted, 0);
  }

  private static double[] inArea(double[][] byResponse, int area) {
    double[] values = new double[byResponse.length];
    Arrays.setAll(values, j -> byResponse[j][area]);
    return values;
  }

  private void shift(double sign, double[][][] changes) {
    for (int k = 0; k < changes.length; k++) {
      for (int j = 0; j < changes[k].length; j++) {
        Vectors.addScaled(sign, changes[k][j], effects.get(k).predictor.response(j).areas(), areas);
      }
    }
  }
}
