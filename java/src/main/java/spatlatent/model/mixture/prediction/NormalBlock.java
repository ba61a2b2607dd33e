package spatlatent.model.mixture.prediction;

import java.util.Arrays;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.NormalTable;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.Family;
import spatlatent.observation.Recorder;

/**
 * The means, or one outcome's chances, of a block of rows whose components are normal, with nothing
 * given. It is what a {@link RowDistribution} gives, in loops that vectorise.
 */
final class NormalBlock {
  private final Recorder recorder;
  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);
  private final double[][] weights;
  private final double[] values = new double[RegressorBlock.CAPACITY];

  NormalBlock(int components, Recorder recorder) {
    this.recorder = recorder;
    weights = new double[components][RegressorBlock.CAPACITY];
  }

  /** Moves to a draw and to some rows' covariates of the weights. */
  void weigh(MixtureState state, RegressorBlock mixing) {
    state.mixing().predict(mixing, weights);
    softmax.normalise(weights, mixing.size());
  }

  void means(MixtureState state, RegressorBlock rows, int outcome, double[] out) {
    Family family = recorder.families().get(outcome);
    boolean plain = family == Family.NORMAL && !recorder.limits().confines(outcome);
    Arrays.fill(out, 0, rows.size(), 0);
    for (int k = 0; k < weights.length; k++) {
      double variance = locate(state.component(k), rows, outcome);
      for (int i = 0; !plain && i < rows.size(); i++) {
        values[i] = recorder.limits().mean(family, outcome, values[i], variance);
      }
      Vectors.addProduct(1, weights[k], values, out, rows.size());
    }
  }

  /** Takes the bounds of an outcome that is no count. */
  void chances(MixtureState state, RegressorBlock rows, int outcome, double[] ends, double[] out) {
    Arrays.fill(out, 0, rows.size(), 0);
    for (int k = 0; ends[0] < ends[1] && k < weights.length; k++) {
      double scale = 1 / Math.sqrt(locate(state.component(k), rows, outcome));
      for (int i = 0; i < rows.size(); i++) {
        values[i] = chance((ends[0] - values[i]) * scale, (ends[1] - values[i]) * scale);
      }
      Vectors.addProduct(1, weights[k], values, out, rows.size());
    }
    for (int i = 0; i < rows.size(); i++) {
      out[i] = Math.min(1, out[i]);
    }
  }

  private static double chance(double lower, double upper) {
    if (lower == Double.NEGATIVE_INFINITY) {
      return NormalTable.cdf(upper);
    }
    return upper == Double.POSITIVE_INFINITY
        ? NormalTable.cdf(-lower)
        : NormalTable.between(lower, upper);
  }

  /** Sets the locations, and returns the errors' variance. */
  private double locate(Component component, RegressorBlock rows, int outcome) {
    component.means().response(outcome).predict(rows, values);
    return component.shape().family().hasErrors()
        ? component.errors().matrix().get(outcome, outcome)
        : 0;
  }
}
