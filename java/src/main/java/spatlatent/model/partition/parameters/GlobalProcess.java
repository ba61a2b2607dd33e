package spatlatent.model.partition.parameters;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.AreaPrior;
import spatlatent.field.Precision;
import spatlatent.math.Dense;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;

/** One chain's view of a global field, as independent latent processes with sparse precisions. */
public final class GlobalProcess {
  private final PartitionState state;
  private final Precision[] precisions;
  private double[][] latent;
  private final AreaPrior[] bySite;

  public GlobalProcess(PartitionState state) {
    this.state = state;
    precisions = new Precision[state.field.length];
    bySite = new AreaPrior[precisions.length];
    Arrays.setAll(precisions, process -> new Precision(state.prior.process().field()));
    latent = state.coregionalisation.latentOf(state.field);
  }

  /** Takes up the state's field, loadings and processes' parameters. */
  public void refresh() {
    latent = state.coregionalisation.latentOf(state.field);
    for (int process = 0; process < precisions.length; process++) {
      precisions[process].atValue(parameters(process).decay());
    }
  }

  public int count() {
    return precisions.length;
  }

  /** Returns the length of a process: the sites, and any further areas of its graph. */
  public int areas() {
    return state.field[0].length;
  }

  /** Draws another process, of which there must be one. */
  public int otherThan(int process, Rng rng) {
    return (process + 1 + rng.index(count() - 1)) % count();
  }

  public ProcessParameters parameters(int process) {
    return state.processes.get(0)[process];
  }

  /** Returns a process's precision, at a variance of 1. */
  public Precision precision(int process) {
    return precisions[process];
  }

  /**
   * Gives a process other parameters and their precision, and returns the precision that it had.
   */
  public Precision replace(int process, ProcessParameters parameters, Precision precision) {
    Precision old = precisions[process];
    state.processes.get(0)[process] = parameters;
    precisions[process] = precision;
    return old;
  }

  /** Returns a process's live values; after changing them, call {@link #updateField}. */
  public double[] latent(int process) {
    return latent[process];
  }

  public void updateField() {
    Dense.combine(state.coregionalisation.loadings(), latent, state.field, areas());
  }

  /** Readies the next two methods, which hold until the field changes in any other way. */
  public void expectChanges(Rng rng) {
    for (int process = 0; process < count(); process++) {
      double deviation = Math.sqrt(parameters(process).variance());
      bySite[process] = precisions[process].byArea(latent[process], deviation, rng);
    }
  }

  /**
   * Adds the prior of a change in one site's field, given the rest, to a form's first variables.
   */
  public void addPriorOfChange(int site, double[] form, int size) {
    DMatrixRMaj inverse = state.coregionalisation.inverse();
    double product = 1;
    for (int process = 0; process < count(); process++) {
      double diagonal = bySite[process].curvature(site);
      double weight = diagonal / parameters(process).variance();
      double excess = bySite[process].slope(site) / diagonal;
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
    form[form.length - 1] += 2 * state.coregionalisation.logDeterminant() - Math.log(product);
  }

  /** Adds the first elements of an array to one site's field. */
  public void change(int site, double[] change) {
    for (int a = 0; a < count(); a++) {
      state.field[a][site] += change[a];
      for (int process = 0; process < count(); process++) {
        bySite[process].move(
            site, state.coregionalisation.inverse().unsafe_get(process, a) * change[a]);
      }
    }
  }
}
