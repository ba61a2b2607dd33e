package spatlatent.model.partition.steps;

import spatlatent.field.Kriging;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionPrior;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;

/** Stands in for the outcomes when the prior is sampled: all but the labels is drawn exactly. */
public record PriorDraws(PartitionState state) {
  public void draw(Rng rng) {
    PartitionPrior prior = state.prior;
    prior.coefficients().draw(state.coefficients, rng);
    state.betweenCovariance = prior.betweenCovariance().draw(rng);
    state.coregionalisation = prior.process().drawCoregionalisation(rng);
    for (int owner : state.errors.owners()) {
      state.setErrors(owner, prior.errors().draw(rng));
    }
    for (int owner : state.processes.owners()) {
      state.processes.set(owner, prior.process().drawProcesses(rng));
    }
    for (int cluster : state.partition.clusters()) {
      double[] effects = state.betweenCovariance.draw(rng);
      Vectors.addScaled(1, state.coefficients, effects, effects.length);
      state.effects.set(cluster, effects);
      if (!state.processes.isShared()) {
        drawClusterField(state, cluster, rng);
      }
    }
    if (state.field.length > 0 && state.processes.isShared()) {
      drawGlobalField(rng);
    }
  }

  private void drawGlobalField(Rng rng) {
    var process = new GlobalProcess(state);
    process.refresh();
    for (int index = 0; index < process.count(); index++) {
      double[] unit = process.precision(index).draw(rng);
      double deviation = Math.sqrt(process.parameters(index).variance());
      Vectors.scale(deviation, unit, process.latent(index), unit.length);
    }
    process.updateField();
  }

  /** Draws the field of a cluster that has its own process. */
  static void drawClusterField(PartitionState state, int cluster, Rng rng) {
    int[] sites = state.partition.copyOfMembers(cluster);
    ProcessParameters[] processes = state.processes.get(cluster);
    var kriging = new Kriging(state.prior.process().atPoints().orElseThrow(), state.data.locations);
    double[][] latent = new double[processes.length][];
    for (int process = 0; process < processes.length; process++) {
      latent[process] = kriging.draw(sites, processes[process].decay(), rng);
      double deviation = Math.sqrt(processes[process].variance());
      Vectors.scale(deviation, latent[process], latent[process], sites.length);
    }
    double[][] field = new double[processes.length][sites.length];
    Dense.combine(state.coregionalisation.loadings(), latent, field, sites.length);
    for (int outcome = 0; outcome < field.length; outcome++) {
      for (int i = 0; i < sites.length; i++) {
        state.field[outcome][sites[i]] = field[outcome][i];
      }
    }
  }
}
