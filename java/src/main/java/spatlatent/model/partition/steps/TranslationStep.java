package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.math.Dense;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;

/**
 * Gibbs steps that trade a coefficient against a global process, and leave every row's mean as it
 * is. They move what the data determine only as a sum. Each needs a term that is constant within
 * sites. They are moves on a group, as in Liu and Sabatti (2000), "Generalised Gibbs sampler and
 * multigrid Monte Carlo for Bayesian computation", Biometrika 87.
 */
public final class TranslationStep {
  private final PartitionState state;
  private final PartitionData data;
  private final GlobalProcess process;
  private final int[] siteTerms;
  private final int[] allSites;
  private final double[] direction;

  public TranslationStep(PartitionState state, GlobalProcess process) {
    this.state = state;
    this.process = process;
    data = state.data;
    siteTerms = IntStream.range(0, data.terms).filter(this::isConstantWithinSites).toArray();
    allSites = IntStream.range(0, data.sites()).toArray();
    direction = new double[data.sites()];
  }

  private boolean isConstantWithinSites(int term) {
    return IntStream.range(0, data.rows())
        .allMatch(row -> data.regressors[row][term] == valueAt(data.siteOf[row], term));
  }

  private double valueAt(int site, int term) {
    return data.regressors[data.firstRow(site)][term];
  }

  public void update(Rng rng) {
    for (int index = 0; index < process.count(); index++) {
      for (int term : siteTerms) {
        translateAll(index, term, rng);
        if (term < data.localTerms) {
          for (int cluster : state.partition.clusters()) {
            translateCluster(index, term, cluster, rng);
          }
        }
      }
    }
    process.updateField();
  }

  /** For a local term, every cluster's coefficient moves with their mean. */
  private void translateAll(int index, int term, Rng rng) {
    double[] along = coefficientDirection(index, term, state.coefficients.length);
    double step =
        translate(
            index, term, allSites, state.prior.coefficients(), state.coefficients, along, rng);
    if (term < data.localTerms) {
      for (int cluster : state.partition.clusters()) {
        Vectors.addScaled(step, along, state.effects.get(cluster), data.effects());
      }
    }
  }

  private void translateCluster(int index, int term, int cluster, Rng rng) {
    var prior =
        new NormalPrior(
            Arrays.copyOf(state.coefficients, data.effects()), state.betweenCovariance.precision());
    translate(
        index,
        term,
        state.partition.copyOfMembers(cluster),
        prior,
        state.effects.get(cluster),
        coefficientDirection(index, term, data.effects()),
        rng);
  }

  private double[] coefficientDirection(int index, int term, int length) {
    double[] along = new double[length];
    System.arraycopy(
        state.coregionalisation.loadingsOn(index), 0, along, term * data.outcomes, data.outcomes);
    return along;
  }

  /** Moves coefficients along a direction and the process against them; returns how far. */
  private double translate(
      int index,
      int term,
      int[] sites,
      NormalPrior prior,
      double[] values,
      double[] along,
      Rng rng) {
    double[] gradient = new double[values.length];
    prior.logDensity(values, gradient);
    double linear = Vectors.dot(gradient, along, along.length);
    double curvature = Vectors.dot(Dense.times(prior.precision(), along), along, along.length);
    double[] latent = process.latent(index);
    for (int site : sites) {
      direction[site] = valueAt(site, term);
    }
    for (int site : sites) {
      double weight = direction[site] / process.parameters(index).variance();
      linear += weight * process.precision(index).times(site, latent);
      curvature += weight * process.precision(index).times(site, direction);
    }
    double step = linear / curvature + rng.normal() / Math.sqrt(curvature);
    for (int site : sites) {
      latent[site] -= step * direction[site];
      direction[site] = 0;
    }
    Vectors.addScaled(step, along, values, along.length);
    return step;
  }
}
