package spatlatent.model.partition.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import spatlatent.math.Rng;
import spatlatent.model.partition.PartitionModel;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.labels.LeftOutRows;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.summary.Replicator;
import spatlatent.summary.RowDraws;

/** Evaluates stored draws on the fitted rows. */
public final class PartitionRows implements RowDraws, Replicator {
  private final PartitionData data;
  private final PartitionState state;
  private final LeftOutRows leftOut;

  public PartitionRows(PartitionModel model) {
    data = model.data();
    state = model.newState();
    leftOut = new LeftOutRows(model.labels(), state, model.evidence(state));
  }

  @Override
  public int rows() {
    return data.rows();
  }

  @Override
  public Map<String, Supplier<double[]>> quantities() {
    return Map.of(
        "logLikelihood",
        this::logLikelihoods,
        "expectation",
        this::expectations,
        "conditionalLogLikelihood",
        this::conditionalLogLikelihoods);
  }

  @Override
  public void read(DoubleBuffer in) {
    state.read(in);
  }

  /** See {@link LeftOutRows}. */
  public double[] logLikelihoods() {
    return leftOut.logDensities();
  }

  /** Returns each row's density given its site's label, coefficients and field. */
  double[] conditionalLogLikelihoods() {
    double[] errors = new double[data.outcomes];
    double[] result = new double[rows()];
    Arrays.setAll(
        result, row -> state.errorsOf(row, errors).distributionOf(row).logDensity(errors));
    return result;
  }

  /** A replicate shares the draw's partition, coefficients and field, and has new errors. */
  @Override
  public double[] replicate(Rng rng) {
    double[] values = expectations();
    for (int row = 0; row < rows(); row++) {
      double[] errors =
          state.errors.get(state.partition.label(data.siteOf[row])).covariance().draw(rng);
      for (int outcome = 0; outcome < errors.length; outcome++) {
        values[outcome * rows() + row] += errors[outcome];
      }
    }
    return values;
  }

  double[] expectations() {
    double[] errors = new double[data.outcomes];
    double[] result = new double[rows() * data.outcomes];
    for (int row = 0; row < rows(); row++) {
      state.errorsOf(row, errors);
      for (int outcome = 0; outcome < errors.length; outcome++) {
        result[outcome * rows() + row] =
            data.values[row][outcome] - errors[outcome] + data.offsets.get(row, outcome);
      }
    }
    return result;
  }
}
