package spatlatent.model.partition.steps;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.field.FieldSolver;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.Coregionalisation;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;

/**
 * Moves a cross-loading with one latent process integrated out. A process of short range is much
 * like noise, so the data fix little but the sum of its covariance and the errors'. That sum is
 * held. So is the ratio of the process's variance to the nugget, which is the errors' variance
 * along its loadings; one factorisation then serves every loading. The rows must be complete, and
 * share their error covariance.
 */
public final class CollapsedLoadingStep {
  /** Covers half of a cross-loading's range. */
  private static final double SLICE_WIDTH = 1;

  private final PartitionState state;
  private final PartitionData data;
  private final GlobalProcess process;
  private final int index;
  private final int other;
  private final Coregionalisation start;
  private final double varianceOverNugget;

  /** The process's share of the noise along its loadings, and the covariance of all that noise. */
  private final double share;

  private final Covariance noise;

  /** The inner products of the outcomes' residuals and, last, the other process. */
  private final DMatrixRMaj scatter;

  /** The same for their sums by site, under the inverse of the factorised precision. */
  private final DMatrixRMaj explained;

  /** The parameters that go with one value of the loading. */
  private record Point(Coregionalisation loadings, Covariance errors, double variance) {}

  /**
   * Readies a step on the loading between two processes, of which the first is integrated out.
   *
   * @param residuals each row's errors plus its part of that process
   * @param solver of that process's conditional precision, over its deviation
   */
  public CollapsedLoadingStep(
      PartitionState state,
      GlobalProcess process,
      int index,
      int other,
      double[][] residuals,
      FieldSolver solver) {
    this.state = state;
    this.process = process;
    this.index = index;
    this.other = other;
    data = state.data;
    start = state.coregionalisation;
    double[] loadings = start.loadingsOn(index);
    Covariance errors = state.errors.get(0).covariance();
    double nugget = errors.varianceAlong(loadings);
    varianceOverNugget = process.parameters(index).variance() / nugget;
    // The process multiplies a row's variance, given the rows before it, by about this.
    double growth =
        Math.exp(
            (solver.logDeterminant() - process.precision(index).logDeterminant()) / data.rows());
    share = 1 - 1 / growth;
    noise = errors.plusOuter((growth - 1) * nugget, loadings);
    double[][] columns = new double[data.outcomes + 1][data.rows()];
    double[][] whitened = new double[columns.length][solver.size()];
    for (int row = 0; row < residuals.length; row++) {
      for (int j = 0; j < columns.length; j++) {
        columns[j][row] =
            j < data.outcomes ? residuals[row][j] : process.latent(other)[data.siteOf[row]];
        whitened[j][data.siteOf[row]] += columns[j][row];
      }
    }
    Arrays.stream(whitened).forEach(column -> solver.forward(column, column));
    scatter = innerProducts(columns);
    explained = innerProducts(whitened);
  }

  private static DMatrixRMaj innerProducts(double[][] columns) {
    var matrix = new DMatrixRMaj(columns);
    return CommonOps_DDRM.multTransB(matrix, matrix, null);
  }

  /** Leaves the process's values to be drawn afresh. */
  void update(Rng rng) {
    moveTo(SliceSampler.stepWithin(this::logDensity, start.get(index, other), SLICE_WIDTH, rng));
  }

  /** Sets the loading, and the errors' covariance and the process's variance that go with it. */
  public void moveTo(double loading) {
    Point end = at(loading);
    state.coregionalisation = end.loadings;
    state.setErrors(0, end.errors);
    var parameters = new ProcessParameters(end.variance, process.parameters(index).decay());
    process.replace(index, parameters, process.precision(index));
    process.updateField();
  }

  private Point at(double loading) {
    Coregionalisation loadings =
        start
            .with(Math.min(index, other), Math.max(index, other), loading)
            .orElseThrow(() -> new NumericalException("the loadings are not correlations"));
    double[] own = loadings.loadingsOn(index);
    double along = noise.varianceAlong(own);
    return new Point(
        loadings, noise.plusOuter(-share * along, own), varianceOverNugget * (1 - share) * along);
  }

  /** It needs no Jacobian, since a move keeps the volume of the covariance and the log variance. */
  public double logDensity(double loading) {
    try {
      Point point = at(loading);
      return logLikelihood(point)
          + state.prior.errors().logDensity(point.errors)
          + state.prior.process().logDensity(index, Math.log(point.variance), 0);
    } catch (NumericalException outside) {
      return Double.NEGATIVE_INFINITY;
    }
  }

  private double logLikelihood(Point point) {
    // This makes the new residuals from the columns: one outcome loads anew on the other process.
    DMatrixRMaj combination = CommonOps_DDRM.identity(data.outcomes, data.outcomes + 1);
    combination.set(
        index,
        data.outcomes,
        start.loadings().get(index, other) - point.loadings.loadings().get(index, other));
    double[] contrast = Dense.times(point.errors.precision(), point.loadings.loadingsOn(index));
    double fit =
        Vectors.dot(
            contrast, Dense.times(Dense.sandwich(combination, explained), contrast), data.outcomes);
    return point.errors.logLikelihood(data.rows(), Dense.sandwich(combination, scatter))
        + 0.5 * point.variance * fit;
  }
}
