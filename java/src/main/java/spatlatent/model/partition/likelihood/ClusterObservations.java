package spatlatent.model.partition.likelihood;

import org.ejml.data.DMatrixRMaj;
import spatlatent.field.PointField;
import spatlatent.math.Dense;
import spatlatent.math.GrowingCholesky;
import spatlatent.math.StandardNormal;
import spatlatent.math.Vectors;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;
import spatlatent.threads.Workers;

/**
 * The observed outcomes of a cluster with a Gaussian process of its own, as one normal vector with
 * that process integrated out.
 */
public final class ClusterObservations {

  private final PartitionState state;
  private final PartitionData data;
  private final PointField field;
  private final int cluster;
  private final boolean effectsIntegrated;
  private final GrowingCholesky factor = new GrowingCholesky();
  private final int[] rows;
  private final int[] outcomes;
  private final double[] residuals;
  private final double[] whitened;
  private final double[] rowResidual;

  /** Takes whether the cluster's coefficients are integrated out too, or held at their mean. */
  public ClusterObservations(PartitionState state, int cluster, boolean effectsIntegrated) {
    this.state = state;
    this.cluster = cluster;
    this.effectsIntegrated = effectsIntegrated;
    data = state.data;
    field = state.prior.process().atPoints().orElseThrow();
    int most = data.rows() * data.outcomes;
    rows = new int[most];
    outcomes = new int[most];
    residuals = new double[most];
    whitened = new double[most];
    rowResidual = new double[data.outcomes];
  }

  public int size() {
    return factor.size();
  }

  public int row(int observation) {
    return rows[observation];
  }

  public int outcome(int observation) {
    return outcomes[observation];
  }

  public GrowingCholesky factor() {
    return factor;
  }

  public double[] whitenedResiduals() {
    return whitened;
  }

  /** Adds the observations of a site's rows, except for one row. */
  public void add(int site, int omitted) {
    Workers.stopIfCancelled();
    for (int row = data.firstRow(site); row < data.endRow(site); row++) {
      state.residualWithField(row, state.coefficients, rowResidual);
      for (int outcome : row == omitted ? new int[0] : data.observed(row)) {
        int observation = size();
        rows[observation] = row;
        outcomes[observation] = outcome;
        residuals[observation] = rowResidual[outcome];
        fillCovariances(observation, factor.nextRow());
        factor.append();
        whiten(observation);
      }
    }
  }

  void remove(int site) {
    int first = size();
    for (int observation = size() - 1; observation >= 0; observation--) {
      if (data.siteOf[rows[observation]] == site) {
        int later = size() - observation - 1;
        System.arraycopy(rows, observation + 1, rows, observation, later);
        System.arraycopy(outcomes, observation + 1, outcomes, observation, later);
        System.arraycopy(residuals, observation + 1, residuals, observation, later);
        factor.remove(observation);
        first = observation;
      }
    }
    for (int observation = first; observation < size(); observation++) {
      whiten(observation);
    }
  }

  double logLikelihood() {
    return -0.5 * (factor.logDeterminant() + Vectors.dot(whitened, whitened, size()))
        - size() * 0.5 * StandardNormal.LOG_TWO_PI;
  }

  private void whiten(int observation) {
    double[] row = factor.row(observation);
    whitened[observation] =
        (residuals[observation] - Vectors.dot(row, whitened, observation)) / row[observation];
  }

  private void fillCovariances(int observation, double[] out) {
    DMatrixRMaj errors = state.errors.get(cluster).covariance().matrix();
    double[] withEffects = covarianceWithEffects(observation);
    for (int other = 0; other <= observation; other++) {
      double sum = fieldCovariance(data.siteOf[rows[observation]], outcomes[observation], other);
      for (int term = 0; term < data.localTerms; term++) {
        sum +=
            data.regressors[rows[other]][term]
                * withEffects[term * data.outcomes + outcomes[other]];
      }
      out[other] =
          sum
              + (rows[other] == rows[observation]
                  ? errors.get(outcomes[observation], outcomes[other])
                  : 0);
    }
  }

  private double[] covarianceWithEffects(int observation) {
    double[] covariates = new double[data.effects()];
    for (int term = 0; effectsIntegrated && term < data.localTerms; term++) {
      covariates[term * data.outcomes + outcomes[observation]] =
          data.regressors[rows[observation]][term];
    }
    return Dense.times(state.betweenCovariance.matrix(), covariates);
  }

  /** Returns the covariance of one outcome's field at a site with an observation. */
  public double fieldCovariance(int site, int outcome, int observation) {
    ProcessParameters[] processes = state.processes.get(cluster);
    DMatrixRMaj loadings = state.coregionalisation.loadings();
    double distance = data.locations.distance(site, data.siteOf[rows[observation]]);
    double sum = 0;
    for (int process = 0; process < processes.length; process++) {
      sum +=
          loadings.unsafe_get(outcome, process)
              * loadings.unsafe_get(outcomes[observation], process)
              * processes[process].variance()
              * field.correlation(processes[process].decay(), distance);
    }
    return sum;
  }
}
