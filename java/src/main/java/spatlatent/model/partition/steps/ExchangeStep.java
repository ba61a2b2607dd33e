package spatlatent.model.partition.steps;

import java.util.Arrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;

/**
 * A Metropolis step in which two latent processes trade places, with their variances and decays.
 * Where outcomes load on both almost alike, either may be the one of short range, and the two modes
 * are otherwise joined only through states in which both or neither are.
 */
public record ExchangeStep(PartitionState state, GlobalProcess process) implements Kernel {
  @Override
  public Move step(Rng rng) {
    int one = rng.index(process.count());
    int other = process.otherThan(one, rng);
    double before = logDensity();
    exchange(one, other);
    boolean accepted = logDensity() - before > Math.log(rng.uniform());
    if (!accepted) {
      exchange(one, other);
    }
    return Move.of(accepted);
  }

  /** Each process is rescaled to the units of its new place. The two Jacobians cancel. */
  private void exchange(int one, int other) {
    double[] units = state.prior.process().units();
    double ratio = units[one] / units[other];
    double[] first = process.latent(one);
    double[] second = process.latent(other);
    double[] kept = first.clone();
    Arrays.setAll(first, site -> second[site] * ratio);
    Arrays.setAll(second, site -> kept[site] / ratio);
    ProcessParameters toOther = rescaled(process.parameters(one), 1 / ratio);
    ProcessParameters toOne = rescaled(process.parameters(other), ratio);
    process.replace(other, toOther, process.replace(one, toOne, process.precision(other)));
    process.updateField();
  }

  private static ProcessParameters rescaled(ProcessParameters parameters, double factor) {
    return new ProcessParameters(parameters.variance() * factor * factor, parameters.decay());
  }

  /** Leaves out the priors of the decays and of the processes' values, which only trade places. */
  private double logDensity() {
    double sum = 0;
    for (int index = 0; index < process.count(); index++) {
      double logVariance = Math.log(process.parameters(index).variance());
      sum += state.prior.process().logDensity(index, logVariance, 0);
    }
    double[] errors = new double[state.data.outcomes];
    for (int row = 0; row < state.data.rows(); row++) {
      sum += state.errorsOf(row, errors).distributionOf(row).logDensity(errors);
    }
    return sum;
  }
}
