package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.Expansion;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.NewtonMetropolis;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.likelihood.HeldErrors;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.observation.Measurement;
import spatlatent.threads.Work;

/** Moves the coefficients and the errors' scales of inexact outcomes, under {@link HeldErrors}. */
public final class HeldRegressionSteps {
  private final PartitionState state;
  private final PartitionData data;
  private final HeldErrors errors;
  private final Expansion expansion = new Expansion();
  private final int[] allRows;

  /** Those that are inexact wherever they are observed. */
  private final int[] outcomes;

  private final List<ErrorScaleStep> scales;

  HeldRegressionSteps(PartitionState state, HeldErrors errors) {
    this.state = state;
    this.errors = errors;
    data = state.data;
    allRows = IntStream.range(0, data.rows()).toArray();
    outcomes = IntStream.range(0, data.outcomes).filter(this::isAlwaysInexact).toArray();
    scales = Arrays.stream(outcomes).mapToObj(j -> new ErrorScaleStep(state, errors, j)).toList();
  }

  private boolean isAlwaysInexact(int outcome) {
    Measurement own = data.measurements.get(outcome);
    return Arrays.stream(allRows).allMatch(row -> own.isInexact(row) || !own.isObserved(row));
  }

  /** Shifts all the coefficients, and with the local ones those of every cluster. */
  public Move shiftCoefficients(Rng rng) {
    Move move = Move.NONE;
    for (int j : outcomes) {
      double[] change =
          newtonStep(j, allRows, data.terms, state.coefficients, state.prior.coefficients(), rng);
      add(change, j, state.coefficients);
      for (int cluster : state.partition.clusters()) {
        double[] own = state.effects.get(cluster).clone();
        add(Arrays.copyOf(change, data.localTerms), j, own);
        state.effects.set(cluster, own);
      }
      move = move.plus(Move.of(change[0] != 0));
    }
    return move;
  }

  /** Moves each cluster's own coefficients. */
  public Move updateEffects(Rng rng) {
    var prior =
        new NormalPrior(
            Arrays.copyOf(state.coefficients, data.effects()), state.betweenCovariance.precision());
    Move move = Move.NONE;
    for (int cluster : state.partition.clusters()) {
      int[] rows =
          Arrays.stream(state.partition.copyOfMembers(cluster))
              .flatMap(site -> IntStream.range(data.firstRow(site), data.endRow(site)))
              .toArray();
      for (int j : outcomes) {
        double[] own = state.effects.get(cluster).clone();
        double[] change = newtonStep(j, rows, data.localTerms, own, prior, rng);
        add(change, j, own);
        state.effects.set(cluster, own);
        move = move.plus(Move.of(change[0] != 0));
      }
    }
    return move;
  }

  private void add(double[] change, int outcome, double[] coefficients) {
    for (int term = 0; term < change.length; term++) {
      coefficients[term * data.outcomes + outcome] += change[term];
    }
  }

  /** Returns a change in one outcome's coefficients of the first few terms. */
  private double[] newtonStep(
      int outcome, int[] rows, int terms, double[] coefficients, NormalPrior prior, Rng rng) {
    double[] values = Arrays.stream(rows).mapToDouble(r -> errors.trueValue(r, outcome)).toArray();
    int[] places = IntStream.range(0, terms).map(t -> t * data.outcomes + outcome).toArray();
    Work.add(rows.length * (40.0 + 2 * terms * terms));
    return NewtonMetropolis.step(
        change -> {
          double[] moved = coefficients.clone();
          add(change, outcome, moved);
          double[] gradient = new double[moved.length];
          double value = prior.logDensity(moved, gradient);
          double[] slope = Arrays.stream(places).mapToDouble(at -> gradient[at]).toArray();
          DMatrixRMaj curvature = Dense.select(prior.precision(), places);
          for (int i = 0; i < rows.length; i++) {
            double[] covariates = data.regressors[rows[i]];
            double eta = values[i] + Vectors.dot(change, covariates, terms);
            data.measurements.get(outcome).expand(rows[i], eta, expansion);
            value += expansion.value;
            addDerivatives(covariates, slope, curvature.data);
          }
          return new NewtonMetropolis.Point(value, slope, curvature);
        },
        terms,
        rng);
  }

  private void addDerivatives(double[] covariates, double[] slope, double[] curvature) {
    for (int a = 0; a < slope.length; a++) {
      slope[a] += expansion.slope * covariates[a];
      for (int b = 0; b < slope.length; b++) {
        curvature[a * slope.length + b] += expansion.curvature * covariates[a] * covariates[b];
      }
    }
  }

  /** Draws the clusters' mean coefficients given their own, and given the global ones. */
  public void updateMeanCoefficients(Rng rng) {
    int size = data.effects();
    double[] gradient = new double[state.coefficients.length];
    state.prior.coefficients().logDensity(state.coefficients, gradient);
    double[] departures = new double[size];
    for (int cluster : state.partition.clusters()) {
      Vectors.addScaled(1, state.effects.get(cluster), departures, size);
      Vectors.addScaled(-1, state.coefficients, departures, size);
    }
    DMatrixRMaj between = state.betweenCovariance.precision();
    double[] linear = Dense.times(between, departures);
    Vectors.addScaled(1, gradient, linear, size);
    DMatrixRMaj own =
        Dense.select(state.prior.coefficients().precision(), IntStream.range(0, size).toArray());
    double[] change =
        Dense.drawCanonical(Dense.plus(own, state.partition.count(), between), linear, rng);
    Vectors.addScaled(1, change, state.coefficients, size);
  }

  /** Rescales each outcome's errors, and their shared covariance to match. */
  public void rescaleErrors(Rng rng) {
    scales.forEach(step -> step.update(rng));
  }
}
