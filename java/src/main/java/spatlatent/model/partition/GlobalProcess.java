package spatlatent.model.partition;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.PrecisionFamily;
import spatlatent.field.SpatialPrecision;
import spatlatent.math.Dense;
import spatlatent.math.Quadratic;

/** One chain's view of a global field, as independent latent processes with sparse precisions. */
final class GlobalProcess {
  private final PartitionState state;
  private final SpatialPrecision[] precisions;
  private double[][] latent;

  GlobalProcess(PartitionState state, PrecisionFamily family) {
    this.state = state;
    precisions = new SpatialPrecision[state.field.length];
    Arrays.setAll(precisions, process -> new SpatialPrecision(family));
    latent = state.links.latentOf(state.field);
  }

  /** Takes up the state's field, links and kernels. */
  void refresh() {
    latent = state.links.latentOf(state.field);
    for (int process = 0; process < precisions.length; process++) {
      precisions[process].at(state.prior.process().decays().position(kernel(process).decay()));
    }
  }

  int count() {
    return precisions.length;
  }

  Kernel kernel(int process) {
    return state.kernels.get(0)[process];
  }

  /** Returns the inverse of a process's correlation matrix. */
  SpatialPrecision precision(int process) {
    return precisions[process];
  }

  /** Gives a process another kernel and its precision, and returns the precision that it had. */
  SpatialPrecision replace(int process, Kernel kernel, SpatialPrecision precision) {
    SpatialPrecision old = precisions[process];
    state.kernels.get(0)[process] = kernel;
    precisions[process] = precision;
    return old;
  }

  /** Returns a process's live values; after changing them, call {@link #updateField}. */
  double[] latent(int process) {
    return latent[process];
  }

  void updateField() {
    Dense.combine(state.links.loadings(), latent, state.field, state.data.sites());
  }

  /**
   * Adds the prior of a change in one site's field, given the rest, to a form's first variables.
   */
  void addPriorOfChange(int site, double[] form, int size) {
    DMatrixRMaj inverse = state.links.inverse();
    double product = 1;
    for (int process = 0; process < count(); process++) {
      double diagonal = precisions[process].diagonal(site);
      double weight = diagonal / kernel(process).variance();
      double excess = precisions[process].times(site, latent[process]) / diagonal;
      for (int a = 0; a < count(); a++) {
        double weighted = weight * inverse.unsafe_get(process, a);
        for (int b = a; b < count(); b++) {
          form[Quadratic.at(size, a, b)] += weighted * inverse.unsafe_get(process, b);
        }
        form[Quadratic.at(size, a, size - 1)] -= weighted * excess;
      }
      form[form.length - 1] += weight * excess * excess;
      product *= weight;
    }
    form[form.length - 1] += 2 * state.links.logDeterminant() - Math.log(product);
  }

  /** Adds the first elements of an array to one site's field. */
  void change(int site, double[] change) {
    for (int a = 0; a < count(); a++) {
      state.field[a][site] += change[a];
      for (int process = 0; process < count(); process++) {
        latent[process][site] += state.links.inverse().unsafe_get(process, a) * change[a];
      }
    }
  }
}
