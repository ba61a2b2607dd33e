package spatlatent.model.partition.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.PartitionModel;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.summary.Replicator;
import spatlatent.summary.RowDraws;

/** Evaluates stored draws on the fitted rows. */
public final class PartitionRows implements RowDraws, Replicator {
  private final PartitionData data;
  private final PartitionState state;
  private final Evidence evidence;
  private final StoredDraw draw;

  public PartitionRows(PartitionModel model) {
    data = model.data();
    state = model.newState();
    evidence = model.evidence(state);
    draw = new StoredDraw(model, state, evidence);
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

  /**
   * Returns each row's density given all other rows. Its site's label and field and every cluster's
   * coefficients are integrated out.
   */
  public double[] logLikelihoods() {
    draw.refresh();
    draw.drawAuxiliary();
    evidence.refresh();
    double[] result = new double[rows()];
    for (int site = 0; site < data.sites(); site++) {
      int own = state.partition.label(site);
      draw.clustering.remove(site);
      evaluateRows(site, own, result);
      draw.clustering.add(site, own);
    }
    return result;
  }

  private void evaluateRows(int site, int own, double[] result) {
    int[] options = draw.options(own);
    double[] priors = new double[options.length];
    Arrays.setAll(priors, i -> draw.logPriorWeight(site, own, options[i]));
    evidence.integrateLatent(site);
    evidence.omit(Evidence.NO_ROW);
    double all = logMarginal(site, options, priors);
    boolean oneRow = data.endRow(site) == data.firstRow(site) + 1;
    for (int row = data.firstRow(site); row < data.endRow(site); row++) {
      evidence.omit(row);
      result[row] = all - (oneRow ? Vectors.logSumExp(priors) : logMarginal(site, options, priors));
    }
    evidence.omit(Evidence.NO_ROW);
    evidence.keepLatent();
  }

  private double logMarginal(int site, int[] options, double[] priors) {
    double[] terms = priors.clone();
    for (int i = 0; i < terms.length; i++) {
      terms[i] += terms[i] == Double.NEGATIVE_INFINITY ? 0 : evidence.logGain(site, options[i]);
    }
    return Vectors.logSumExp(terms);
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
        result[outcome * rows() + row] = data.values[row][outcome] - errors[outcome];
      }
    }
    return result;
  }
}
