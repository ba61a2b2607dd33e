package spatlatent.model.partition.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import spatlatent.math.Rng;
import spatlatent.model.partition.PartitionModel;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.labels.LeftOutRows;
import spatlatent.model.partition.likelihood.MeasuredOutcomes;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.summary.Replicator;
import spatlatent.summary.RowDraws;

/** Evaluates stored draws on the fitted rows. */
public final class PartitionRows implements RowDraws, Replicator {
  private final PartitionData data;
  private final PartitionState state;
  private final Supplier<double[]> leftOut;
  private final Optional<MeasuredOutcomes> measured;

  public PartitionRows(PartitionModel model) {
    state = model.newState();
    data = state.data;
    leftOut = model.leftOut(state);
    measured =
        data.family.isMeasured() ? Optional.of(new MeasuredOutcomes(state)) : Optional.empty();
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
        () -> measured.map(MeasuredOutcomes::expectations).orElseGet(this::expectations),
        "ownMean",
        () -> measured.orElseThrow().ownMeans(new Rng(Arrays.hashCode(state.coefficients), 0)),
        "conditionalLogLikelihood",
        this::conditionalLogLikelihoods);
  }

  @Override
  public void read(DoubleBuffer in) {
    state.read(in);
  }

  /** See {@link LeftOutRows}. */
  public double[] logLikelihoods() {
    return leftOut.get();
  }

  /** Returns each row's density given its site's label, coefficients and field. */
  double[] conditionalLogLikelihoods() {
    if (measured.isPresent()) {
      return measured.get().logDensities();
    }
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
        int at = outcome * rows() + row;
        double value = values[at] + (data.family.hasErrors() ? errors[outcome] : 0);
        values[at] =
            data.limits.record(outcome, data.measurements.get(outcome).draw(row, value, rng));
      }
    }
    return values;
  }

  /** Returns the means of the true values. */
  double[] expectations() {
    double[] result = new double[rows() * data.outcomes];
    for (int row = 0; row < rows(); row++) {
      double[] effects = state.effects.get(state.partition.label(data.siteOf[row]));
      for (int outcome = 0; outcome < data.outcomes; outcome++) {
        result[outcome * rows() + row] = state.mean(row, effects, outcome);
      }
    }
    return result;
  }
}
