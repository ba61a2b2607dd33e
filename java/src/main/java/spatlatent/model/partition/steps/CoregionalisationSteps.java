package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.partition.likelihood.RowForms;
import spatlatent.model.partition.parameters.Coregionalisation;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.threads.Work;

/**
 * Updates each cross-loading of a global field's coregionalisation twice: given the latent
 * processes, and given the field that they make. Either step alone is slow where the other is
 * quick. This is the interweaving of Yu and Meng (2011), "To center or not to center: that is not
 * the question - an ancillarity-sufficiency interweaving strategy (ASIS) for boosting MCMC
 * efficiency", Journal of Computational and Graphical Statistics 20.
 */
public final class CoregionalisationSteps {
  /** A cross-loading lies in (-1, 1), so a few steps out of this width cover its whole range. */
  private static final double SLICE_WIDTH = 0.3;

  private final PartitionState state;
  private final GlobalProcess process;
  private final RowForms rowForms;

  public CoregionalisationSteps(PartitionState state, GlobalProcess process) {
    this.state = state;
    this.process = process;
    rowForms = new RowForms(state);
  }

  /**
   * Integrates out the clusters' own coefficients, which can stand in for a smooth process, and
   * leaves them to be drawn afresh.
   */
  public void givenProcesses(int one, int other, Rng rng) {
    Work.add(30.0 * state.data.rows() * state.data.outcomes);
    // The loading is two coefficients: each outcome's on the other's process.
    double[] form = rowForms.ofFurther(process.latent(other), process.latent(one));
    int size = 2 * state.data.outcomes + 1;
    int second = state.data.outcomes + other;
    double ratio = state.prior.process().units()[one] / state.prior.process().units()[other];
    double linear =
        form[Quadratic.at(size, one, size - 1)] * ratio
            + form[Quadratic.at(size, second, size - 1)] / ratio;
    double curvature =
        form[Quadratic.at(size, one, one)] * ratio * ratio
            + 2 * form[Quadratic.at(size, one, second)]
            + form[Quadratic.at(size, second, second)] / (ratio * ratio);
    double start = state.coregionalisation.get(one, other);
    slice(
        one,
        other,
        loadings -> {
          double change = loadings.get(one, other) - start;
          return change * (linear - 0.5 * change * curvature);
        },
        rng);
    process.updateField();
  }

  public void givenField(int one, int other, Rng rng) {
    DMatrixRMaj[] scatters = new DMatrixRMaj[process.count()];
    Arrays.setAll(scatters, this::scatter);
    slice(
        one,
        other,
        loadings -> {
          double sum = -process.areas() * loadings.logDeterminant();
          for (int index = 0; index < scatters.length; index++) {
            sum -= 0.5 * Dense.sandwich(loadings.inverse(), scatters[index]).get(index, index);
          }
          return sum;
        },
        rng);
    process.refresh();
  }

  /** Returns the inner products of the outcomes' fields under one process's precision. */
  private DMatrixRMaj scatter(int index) {
    DMatrixRMaj scatter = new DMatrixRMaj(process.count(), process.count());
    for (int a = 0; a < process.count(); a++) {
      double[] product = process.precision(index).times(state.field[a]);
      for (int b = 0; b < process.count(); b++) {
        double inner = Vectors.dot(product, state.field[b], product.length);
        scatter.set(a, b, inner / process.parameters(index).variance());
      }
    }
    return scatter;
  }

  private void slice(int one, int other, ToDoubleFunction<Coregionalisation> logDensity, Rng rng) {
    Coregionalisation start = state.coregionalisation;
    double crossLoading =
        SliceSampler.step(
            x ->
                start
                    .with(one, other, x)
                    .map(logDensity::applyAsDouble)
                    .orElse(Double.NEGATIVE_INFINITY),
            start.get(one, other),
            SLICE_WIDTH,
            rng);
    state.coregionalisation = start.with(one, other, crossLoading).orElseThrow();
  }
}
