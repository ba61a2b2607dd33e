package spatlatent.model.partition.likelihood;

import spatlatent.math.Expansion;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.threads.Work;

/**
 * The likelihood when the errors of counts and other inexact outcomes are held, so that their true
 * values follow the means. Where the observations say little beside the errors' variance, the true
 * values themselves would pin every mean. Steps of both kinds are interwoven, after Yu and Meng
 * (2011), Journal of Computational and Graphical Statistics 20.
 */
public final class HeldErrors {
  private final PartitionState state;
  private final PartitionData data;
  private final double[] errors;
  private final Expansion expansion = new Expansion();

  /** By row and outcome. */
  public final double[][] held;

  public HeldErrors(PartitionState state) {
    this.state = state;
    data = state.data;
    errors = new double[data.outcomes];
    held = new double[data.rows()][data.outcomes];
  }

  /** Takes the errors from the true values. */
  public void hold() {
    Work.add(5.0 * data.rows() * data.terms);
    for (int row = 0; data.family.hasErrors() && row < held.length; row++) {
      state.errorsOf(row, held[row]);
    }
  }

  /** Sets the true values from the errors. */
  public void release() {
    Work.add(5.0 * data.rows() * data.terms);
    for (int row = 0; row < held.length; row++) {
      for (int j = 0; j < data.outcomes; j++) {
        if (data.measurements.get(j).isInexact(row)) {
          data.values[row][j] = trueValue(row, j) - data.offsets.get(row, j);
        }
      }
    }
  }

  /** Returns an inexact outcome's true value, in the row's own cluster. */
  public double trueValue(int row, int outcome) {
    double[] effects = state.effects.get(state.partition.label(data.siteOf[row]));
    return state.mean(row, effects, outcome) + held[row][outcome];
  }

  /** Returns a row's log likelihood in a cluster, up to a constant. */
  double logLikelihood(int row, int cluster) {
    double sum = 0;
    for (int j = 0; j < errors.length; j++) {
      double mean = state.mean(row, state.effects.get(cluster), j);
      errors[j] = data.values[row][j] + data.offsets.get(row, j) - mean;
      if (data.measurements.get(j).isInexact(row)) {
        errors[j] = held[row][j];
        data.measurements.get(j).expand(row, mean + errors[j], expansion);
        sum += expansion.value;
      }
    }
    return sum + state.errors.get(cluster).distributionOf(row).logDensity(errors);
  }
}
