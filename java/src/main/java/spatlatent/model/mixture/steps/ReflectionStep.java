package spatlatent.model.mixture.steps;

import java.util.Arrays;
import java.util.List;
import spatlatent.latent.AreaMoves;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Rng;
import spatlatent.math.Runs;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;

/**
 * Proposes, area by area, to reflect the components' means about the mean of the area's rows.
 *
 * <p>Within one area a component can often sit either above or below the others, and steps that
 * move smoothly seldom cross from one of those modes to the other. The reflection is its own
 * inverse and keeps volume, so Metropolis's ratio applies; the labels are summed out.
 */
public final class ReflectionStep implements Kernel {
  private final MixturePrior prior;
  private final MixtureData data;
  private final MixtureState state;
  private final RowPass pass;
  private final int areas;
  private final int leading;
  private final double[][] weights;
  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);
  private final double[] work = new double[RegressorBlock.CAPACITY];

  /** Takes the number of leading components to reflect. */
  ReflectionStep(
      MixturePrior prior, MixtureData data, MixtureState state, RowPass pass, int leading) {
    this.leading = leading;
    this.prior = prior;
    this.data = data;
    this.state = state;
    this.pass = pass;
    areas = prior.field().orElseThrow().areas();
    weights = new double[prior.components()][RegressorBlock.CAPACITY];
  }

  /** Tells whether the model has a field, and the intercept that an intrinsic one needs. */
  static boolean suits(MixturePrior prior, MixtureData data) {
    return prior
        .field()
        .filter(f -> data.hasIntercept() || !f.structure().isIntrinsic())
        .isPresent();
  }

  @Override
  public Move step(Rng rng) {
    double[][][] changes = new double[leading][prior.outcomes()][areas];
    double[] logRatios = new double[areas];
    propose(changes, logRatios);
    // With many components, reflecting them all at once is rarely accepted.
    int alone = rng.uniform() < 0.5 ? rng.index(leading) : -1;
    for (int k = 0; k < changes.length; k++) {
      if (alone >= 0 && k != alone) {
        changes[k] = new double[prior.outcomes()][areas];
      }
    }
    shiftFields(1, changes);
    pass.run(block -> addLogLikelihoods(block, 1, logRatios));
    shiftFields(-1, changes);
    return decide(changes, logRatios, rng);
  }

  /** Sets the changes to twice each component's mean residual, weighted by its mixing weight. */
  private void propose(double[][][] changes, double[] logRatios) {
    double[][][] totals = new double[leading][prior.outcomes()][areas];
    pass.run(
        block -> {
          addLogLikelihoods(block, -1, logRatios);
          int cells = block.cells().count();
          state.mixing().predict(block.mixingRegressors(), weights);
          softmax.normalise(weights, cells);
          for (int k = 0; k < changes.length; k++) {
            for (int j : data.patterns().get(block.pattern())) {
              Vectors.multiply(weights[k], block.total().counts(), work, cells);
              block.regressors().addByArea(work, totals[k][j]);
              Vectors.multiply(work, pass.means(k)[j], work, cells);
              Vectors.scale(-1, work, work, cells);
              Vectors.addProduct(1, weights[k], block.total().sums()[j], work, cells);
              block.regressors().addByArea(work, changes[k][j]);
            }
          }
        });
    for (int k = 0; k < changes.length; k++) {
      for (int j = 0; j < prior.outcomes(); j++) {
        double[] sums = changes[k][j];
        double[] total = totals[k][j];
        Arrays.setAll(sums, area -> total[area] > 0 ? 2 * sums[area] / total[area] : 0);
      }
    }
  }

  private void addLogLikelihoods(RowBlock block, double sign, double[] byArea) {
    pass.logLikelihoods(block, work);
    Runs runs = block.regressors().areaRuns();
    for (int run = 0; run < runs.count(); run++) {
      int from = block.cells().start(runs.start(run));
      int to = block.cells().end(runs.end(run) - 1);
      byArea[block.regressors().areaOfRun(run)] +=
          sign * Vectors.dot(work, block.weights().values(), from, to);
    }
  }

  private void shiftFields(double sign, double[][][] changes) {
    for (int k = 0; k < changes.length; k++) {
      for (int j = 0; j < prior.outcomes(); j++) {
        Vectors.addScaled(
            sign, changes[k][j], state.component(k).means().response(j).areas(), areas);
      }
    }
  }

  private Move decide(double[][][] changes, double[] logRatios, Rng rng) {
    List<AreaMoves> moves =
        state.components().stream()
            .limit(leading)
            .map(c -> new AreaMoves(c.means(), prior.coefficients(), rng))
            .toList();
    double[][] change = new double[changes.length][prior.outcomes()];
    int accepted = 0;
    for (int area = 0; area < areas; area++) {
      double logRatio = logRatios[area];
      for (int k = 0; k < change.length; k++) {
        for (int j = 0; j < prior.outcomes(); j++) {
          change[k][j] = changes[k][j][area];
        }
        logRatio += moves.get(k).logPriorRatio(area, change[k]);
      }
      if (Math.log(rng.uniform()) < logRatio) {
        accepted++;
        for (int k = 0; k < change.length; k++) {
          moves.get(k).apply(area, change[k]);
        }
      }
    }
    moves.forEach(own -> own.finish(rng));
    return new Move(areas, accepted, 0);
  }
}
