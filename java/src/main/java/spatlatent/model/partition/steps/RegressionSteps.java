package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.CorrelationCoordinates;
import spatlatent.math.Covariance;
import spatlatent.math.CovariancePrior;
import spatlatent.math.Dense;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.likelihood.RowForms;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.threads.Work;

/**
 * Updates the coefficients and covariances, given the partition. The spread is the covariance of
 * the clusters' coefficients about their mean.
 */
public final class RegressionSteps {
  /**
   * Over the root of the number of clusters, several posterior standard deviations of a log scale.
   * It is generous because the slice does not step out.
   */
  private static final double SLICE_WIDTH = 5;

  /**
   * Supplies a cluster's likelihood as a {@link Quadratic}: in its departure from the mean
   * coefficients, and then in changes to all the coefficients.
   */
  @FunctionalInterface
  public interface Forms {
    double[] of(int cluster);
  }

  private final PartitionState state;
  private final PartitionData data;
  private final int effects;
  private final int size;
  private final double[] residual;
  private final RowForms rowForms;

  public RegressionSteps(PartitionState state) {
    this.state = state;
    data = state.data;
    effects = data.effects();
    size = effects + state.coefficients.length + 1;
    residual = new double[data.outcomes];
    rowForms = new RowForms(state);
  }

  /** Updates the coefficients from the rows' likelihood, given any field. */
  public void updateCoefficients(Rng rng) {
    double[][] forms = rowForms.byCluster();
    updateCoefficients(cluster -> forms[state.partition.rank(cluster)], rng);
  }

  /**
   * Rescales the spread and draws the mean coefficients, both with the clusters' own coefficients
   * integrated out, and then draws the clusters' own.
   */
  public void updateCoefficients(Forms source, Rng rng) {
    Work.add(data.rows() * 2.0 * size + 500.0 * state.partition.count());
    int[] clusters = state.partition.clusters();
    double[][] forms = Arrays.stream(clusters).mapToObj(source::of).toArray(double[][]::new);
    if (effects > 0) {
      rescaleBetweenCovariance(forms, rng.index(effects), rng);
    }
    int count = state.coefficients.length;
    double[] pooled = priorOfChange();
    for (double[] form : forms) {
      Quadratic.addBlock(form, size, 0, state.betweenCovariance.precision());
      Quadratic.eliminate(form, size, effects);
      for (int i = 0; i < pooled.length; i++) {
        pooled[i] += form[form.length - pooled.length + i];
      }
    }
    double[] change = new double[count];
    Quadratic.eliminate(pooled, count + 1, count);
    Quadratic.drawEliminated(pooled, count + 1, count, change, rng);
    Vectors.addScaled(1, change, state.coefficients, count);
    for (int i = 0; i < clusters.length; i++) {
      double[] all = new double[size - 1];
      System.arraycopy(change, 0, all, effects, count);
      Quadratic.drawEliminated(forms[i], size, effects, all, rng);
      Vectors.addScaled(1, state.coefficients, all, effects);
      state.effects.set(clusters[i], Arrays.copyOf(all, effects));
    }
  }

  private double[] priorOfChange() {
    int count = state.coefficients.length;
    double[] form = new double[Quadratic.length(count + 1)];
    double[] gradient = new double[count];
    state.prior.coefficients().logDensity(state.coefficients, gradient);
    Quadratic.addBlock(form, count + 1, 0, state.prior.coefficients().precision());
    for (int i = 0; i < count; i++) {
      form[Quadratic.at(count + 1, i, count)] = gradient[i];
    }
    return form;
  }

  /**
   * Rescales one coefficient's spread with the clusters' values integrated out. Given those values,
   * a small spread could hardly move.
   */
  private void rescaleBetweenCovariance(double[][] forms, int effect, Rng rng) {
    Covariance start = state.betweenCovariance;
    double[] work = new double[Quadratic.length(effects + 1)];
    double power = state.prior.betweenCovariance().diagonal() ? 2 : effects + 1;
    DoubleUnaryOperator logDensity =
        logFactor -> {
          Covariance spread = start.rescaled(effect, Math.exp(logFactor));
          double sum = state.prior.betweenCovariance().logDensity(spread) + power * logFactor;
          for (double[] form : forms) {
            copyDeparture(form, work);
            Quadratic.addBlock(work, effects + 1, 0, spread.precision());
            sum += Quadratic.logIntegral(work, effects + 1);
          }
          return sum - 0.5 * forms.length * spread.logDeterminant();
        };
    double width = SLICE_WIDTH / Math.sqrt(forms.length);
    state.betweenCovariance =
        start.rescaled(effect, Math.exp(SliceSampler.stepWithin(logDensity, 0, width, rng)));
  }

  private void copyDeparture(double[] form, double[] out) {
    int next = 0;
    for (int i = 0; i < effects; i++) {
      for (int j = i; j < effects; j++) {
        out[next++] = form[Quadratic.at(size, i, j)];
      }
      out[next++] = form[Quadratic.at(size, i, size - 1)];
    }
    out[next] = 0;
  }

  public void updateBetweenCovariance(Rng rng) {
    DMatrixRMaj scatter = new DMatrixRMaj(effects, effects);
    for (int cluster : state.partition.clusters()) {
      double[] departure = state.effects.get(cluster).clone();
      Vectors.addScaled(-1, state.coefficients, departure, effects);
      Dense.addOuter(departure, scatter);
    }
    state.betweenCovariance =
        state
            .prior
            .betweenCovariance()
            .update(state.betweenCovariance, state.partition.count(), scatter, rng);
  }

  public void updateErrors(Rng rng) {
    updateErrors(false, rng);
  }

  /**
   * The labels and the errors' covariance follow each other in small steps, which overrelaxation
   * lengthens. It needs a shared covariance, since a small cluster's is too skewed to reflect.
   */
  public void overrelaxErrors(Rng rng) {
    updateErrors(true, rng);
  }

  private void updateErrors(boolean overrelax, Rng rng) {
    Work.add(10.0 * data.rows() * data.outcomes);
    DMatrixRMaj scatter = new DMatrixRMaj(data.outcomes, data.outcomes);
    if (state.errors.isShared() && data.isComplete()) {
      double[][] errors = rowForms.errors();
      for (int a = 0; a < data.outcomes; a++) {
        for (int b = 0; b < data.outcomes; b++) {
          scatter.set(a, b, Vectors.dot(errors[a], errors[b], data.rows()));
        }
      }
      drawErrors(0, data.rows(), scatter, overrelax, rng);
      return;
    }
    for (int owner : state.errors.owners()) {
      int rows = 0;
      scatter.zero();
      boolean all = state.errors.isShared();
      for (int i = 0; i < (all ? data.sites() : state.partition.size(owner)); i++) {
        int site = all ? i : state.partition.members(owner)[i];
        for (int row = data.firstRow(site); row < data.endRow(site); row++, rows++) {
          state.errorsOf(row, residual).impute(row, residual, rng);
          Dense.addOuter(residual, scatter);
        }
      }
      drawErrors(owner, rows, scatter, overrelax, rng);
    }
  }

  private void drawErrors(int owner, int rows, DMatrixRMaj scatter, boolean overrelax, Rng rng) {
    Covariance current = state.errors.get(owner).covariance();
    CovariancePrior prior = state.prior.errors();
    if (prior instanceof InverseWishartMixture own && prior.hasAnyUnitVariance()) {
      state.setErrors(owner, new CorrelationCoordinates(own).update(current, rows, scatter, rng));
      return;
    }
    state.setErrors(
        owner,
        overrelax
            ? prior.overrelax(current, rows, scatter, rng)
            : prior.update(current, rows, scatter, rng));
  }
}
