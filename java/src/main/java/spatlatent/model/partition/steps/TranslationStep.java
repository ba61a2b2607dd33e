package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import spatlatent.field.Precision;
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
  private final int[] allAreas;
  private final double[] direction;
  private final double[] termMeans;

  public TranslationStep(PartitionState state, GlobalProcess process) {
    this.state = state;
    this.process = process;
    data = state.data;
    siteTerms = IntStream.range(0, data.terms).filter(this::isConstantWithinSites).toArray();
    allAreas = IntStream.range(0, process.areas()).toArray();
    direction = new double[process.areas()];
    termMeans =
        Arrays.stream(data.covariates)
            .mapToDouble(x -> Vectors.sum(x, 0, x.length) / x.length)
            .toArray();
  }

  private boolean isConstantWithinSites(int term) {
    return IntStream.range(0, data.rows())
        .allMatch(row -> data.regressors[row][term] == valueAt(data.siteOf[row], term));
  }

  /** An area without rows could have any value, and follows the others best at their mean. */
  private double valueAt(int site, int term) {
    return site < data.sites() ? data.regressors[data.firstRow(site)][term] : termMeans[term];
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
            index, term, allAreas, state.prior.coefficients(), state.coefficients, along, rng);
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
    IntToDoubleFunction ofLatent = product(process.precision(index), latent);
    IntToDoubleFunction ofDirection = product(process.precision(index), direction);
    for (int site : sites) {
      double weight = direction[site] / process.parameters(index).variance();
      linear += weight * ofLatent.applyAsDouble(site);
      curvature += weight * ofDirection.applyAsDouble(site);
    }
    double step = linear / curvature + rng.normal() / Math.sqrt(curvature);
    for (int site : sites) {
      latent[site] -= step * direction[site];
      direction[site] = 0;
    }
    Vectors.addScaled(step, along, values, along.length);
    return step;
  }

  /** A cluster needs only its own rows of the product, but hidden nodes tie them to all others. */
  private IntToDoubleFunction product(Precision precision, double[] values) {
    if (state.prior.process().field().hidden() == 0) {
      return site -> precision.times(site, values);
    }
    double[] whole = precision.times(values);
    return site -> whole[site];
  }
}
