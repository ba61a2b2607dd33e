package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import spatlatent.math.Covariance;
import spatlatent.math.CovariancePrior;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Move;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.likelihood.ClusterObservations;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.parameters.Coregionalisation;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;
import spatlatent.model.partition.parameters.ProcessPrior;

/**
 * The steps of a model with a Gaussian process in each cluster. The processes are integrated out of
 * each, and drawn after the coefficients.
 */
public final class LocalSteps {
  /** Random-walk steps vary ninefold, to suit the log variances of large and small clusters. */
  private static final double LEAST_LOG_STEP = -1.5;

  private static final double MOST_LOG_STEP = 0.7;

  /** The data say less of a decay than of a variance, so its steps are longer. */
  private static final double DECAY_STEP = 2;

  /** They say more of the errors and the loadings, which many clusters share. */
  private static final double SHORT_STEP = 0.3;

  private final PartitionState state;
  private final PartitionData data;
  private final Evidence evidence;
  private final RegressionSteps regression;
  private final Map<Integer, ClusterObservations> byCluster = new HashMap<>();

  /** Takes the evidence by which the labels move, which must be up to date at each step. */
  public LocalSteps(PartitionState state, Evidence evidence) {
    this.state = state;
    this.evidence = evidence;
    data = state.data;
    regression = new RegressionSteps(state);
  }

  public Move updateProcesses(Rng rng) {
    Move total = Move.NONE;
    ProcessPrior prior = state.prior.process();
    for (int cluster : state.partition.clusters()) {
      ProcessParameters[] processes = state.processes.get(cluster);
      for (int process = 0; process < processes.length; process++) {
        ProcessParameters old = processes[process];
        double logVariance = Math.log(old.variance());
        double logit = prior.decays().logit(old.decay());
        double newLogVariance = logVariance + stepSize(rng) * rng.normal();
        double newLogit = logit + DECAY_STEP * stepSize(rng) * rng.normal();
        double logRatio =
            prior.logDensity(process, newLogVariance, newLogit)
                - prior.logDensity(process, logVariance, logit);
        int index = process;
        ProcessParameters proposed = prior.parametersAt(newLogVariance, newLogit);
        Consumer<ProcessParameters> setter = parameters -> processes[index] = parameters;
        total = total.plus(metropolis(new int[] {cluster}, setter, old, proposed, logRatio, rng));
      }
    }
    return total;
  }

  /** Moves an error variance where, being small, the processes' values would pin it. */
  public Move rescaleErrors(Rng rng) {
    Move total = Move.NONE;
    CovariancePrior prior = state.prior.errors();
    for (int owner : state.errors.owners()) {
      Covariance old = state.errors.get(owner).covariance();
      double logFactor = SHORT_STEP * stepSize(rng) * rng.normal();
      Covariance proposed = old.rescaled(rng.index(data.outcomes), Math.exp(logFactor));
      double logJacobian = (prior.diagonal() ? 2 : data.outcomes + 1) * logFactor;
      double logRatio = prior.logDensity(proposed) - prior.logDensity(old) + logJacobian;
      int[] clusters = state.errors.isShared() ? state.partition.clusters() : new int[] {owner};
      Consumer<Covariance> setter = covariance -> state.setErrors(owner, covariance);
      total = total.plus(metropolis(clusters, setter, old, proposed, logRatio, rng));
    }
    return total;
  }

  public Move updateLoading(int one, int other, Rng rng) {
    Coregionalisation old = state.coregionalisation;
    Consumer<Coregionalisation> setter = loadings -> state.coregionalisation = loadings;
    return old.with(one, other, old.get(one, other) + SHORT_STEP * stepSize(rng) * rng.normal())
        .map(proposed -> metropolis(state.partition.clusters(), setter, old, proposed, 0, rng))
        .orElse(Move.REJECTED);
  }

  /** Clusters come and go, so steps of many sizes stand in for tuning. */
  private static double stepSize(Rng rng) {
    return Math.exp(rng.uniform(LEAST_LOG_STEP, MOST_LOG_STEP));
  }

  private <T> Move metropolis(
      int[] clusters, Consumer<T> setter, T old, T proposed, double logPriorRatio, Rng rng) {
    double before = Arrays.stream(clusters).mapToDouble(evidence::logScore).sum();
    setter.accept(proposed);
    Arrays.stream(clusters).forEach(evidence::refresh);
    double after = Arrays.stream(clusters).mapToDouble(evidence::logScore).sum();
    boolean accepted = after - before + logPriorRatio > Math.log(rng.uniform());
    if (!accepted) {
      setter.accept(old);
      Arrays.stream(clusters).forEach(evidence::refresh);
    }
    return Move.of(accepted);
  }

  public void updateCoefficientsAndField(Rng rng) {
    regression.updateCoefficients(this::formOf, rng);
    for (int cluster : state.partition.clusters()) {
      drawField(cluster, rng);
    }
  }

  private ClusterObservations observationsOf(int cluster) {
    return byCluster.computeIfAbsent(
        cluster, key -> new ClusterObservations(state, cluster, false));
  }

  private double[] formOf(int cluster) {
    ClusterObservations observations = observationsOf(cluster);
    observations.factor().truncate(0);
    for (int site : state.partition.copyOfMembers(cluster)) {
      observations.add(site, Evidence.NO_ROW);
    }
    int effects = data.effects();
    double[][] columns = new double[effects + state.coefficients.length + 1][];
    for (int coefficient = 0; coefficient < state.coefficients.length; coefficient++) {
      double[] column = new double[observations.size()];
      for (int observation = 0; observation < column.length; observation++) {
        boolean applies = observations.outcome(observation) == coefficient % data.outcomes;
        column[observation] =
            applies
                ? data.regressors[observations.row(observation)][coefficient / data.outcomes]
                : 0;
      }
      observations.factor().forward(column);
      columns[effects + coefficient] = column;
    }
    System.arraycopy(columns, effects, columns, 0, effects);
    columns[columns.length - 1] = observations.whitenedResiduals();
    return Quadratic.ofColumns(columns, observations.size());
  }

  /** Draws a field and errors from their priors, and corrects the field by kriging the misfit. */
  private void drawField(int cluster, Rng rng) {
    ClusterObservations observations = observationsOf(cluster);
    PriorDraws.drawClusterField(state, cluster, rng);
    double[] misfit = new double[observations.size()];
    double[] errors = new double[data.outcomes];
    for (int observation = 0; observation < misfit.length; observation++) {
      if (observation == 0 || observations.row(observation) != observations.row(observation - 1)) {
        double[] fresh =
            state.errorsOf(observations.row(observation), errors).covariance().draw(rng);
        Vectors.addScaled(-1, fresh, errors, errors.length);
      }
      misfit[observation] = errors[observations.outcome(observation)];
    }
    observations.factor().forward(misfit);
    observations.factor().backward(misfit);
    for (int site : state.partition.copyOfMembers(cluster)) {
      for (int outcome = 0; outcome < data.outcomes; outcome++) {
        for (int observation = 0; observation < misfit.length; observation++) {
          state.field[outcome][site] +=
              observations.fieldCovariance(site, outcome, observation) * misfit[observation];
        }
      }
    }
  }
}
