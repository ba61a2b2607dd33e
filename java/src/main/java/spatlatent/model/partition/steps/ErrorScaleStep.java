package spatlatent.model.partition.steps;

import java.util.function.DoubleUnaryOperator;
import spatlatent.math.Covariance;
import spatlatent.math.CovariancePrior;
import spatlatent.math.Expansion;
import spatlatent.math.LogProduct;
import spatlatent.math.Rng;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.likelihood.HeldErrors;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.observation.Measurement;

/**
 * Multiplies the standard deviation of an inexact outcome's errors by a factor, and carries those
 * along. A lone outcome's errors keep their places in a normal approximation to their posterior, so
 * the step goes nearly as far as if they were integrated out. Correlated errors keep those in their
 * prior.
 */
final class ErrorScaleStep {
  /** In the log of a standard deviation, which ranges widely if the errors may be absent. */
  private static final double SLICE_WIDTH = 6;

  /** An observation of less precision is expanded about its mean, and others about themselves. */
  private static final double LEAST_OWN_PRECISION = 10;

  private final PartitionState state;
  private final PartitionData data;
  private final HeldErrors errors;
  private final int outcome;
  private final Measurement measurement;

  // By row: its mean; its likelihood's curvature, and slope at no error; and its standard value.
  private final double[] means;
  private final double[] curvatures;
  private final double[] slopes;
  private final double[] standard;
  private final double[] moved;

  ErrorScaleStep(PartitionState state, HeldErrors errors, int outcome) {
    this.state = state;
    this.errors = errors;
    this.outcome = outcome;
    data = state.data;
    measurement = data.measurements.get(outcome);
    means = new double[data.rows()];
    curvatures = new double[means.length];
    slopes = new double[means.length];
    standard = new double[means.length];
    moved = new double[means.length];
  }

  void update(Rng rng) {
    Covariance start = state.errors.get(0).covariance();
    double variance = start.matrix().get(outcome, outcome);
    standardise(variance);
    CovariancePrior prior = state.prior.errors();
    double power = prior.diagonal() ? 2 : data.outcomes + 1;
    DoubleUnaryOperator logDensity =
        logFactor ->
            carry(variance * Math.exp(2 * logFactor))
                + prior.logDensity(start.rescaled(outcome, Math.exp(logFactor)))
                + power * logFactor;
    double factor = Math.exp(SliceSampler.stepWithin(logDensity, 0, SLICE_WIDTH, rng));
    carry(variance * factor * factor);
    for (int row = 0; row < moved.length; row++) {
      errors.held[row][outcome] = moved[row] - means[row];
    }
    state.setErrors(0, start.rescaled(outcome, factor));
  }

  private void standardise(double variance) {
    var expansion = new Expansion();
    for (int row = 0; row < means.length; row++) {
      double error = errors.held[row][outcome];
      means[row] = errors.trueValue(row, outcome) - error;
      if (data.outcomes == 1) {
        double gap = measurement.estimate(row) - means[row];
        measurement.expand(row, means[row] + gap, expansion);
        if (expansion.curvature < LEAST_OWN_PRECISION) {
          gap = 0;
          measurement.expand(row, means[row], expansion);
        }
        curvatures[row] = expansion.curvature;
        slopes[row] = expansion.slope + expansion.curvature * gap;
      }
      double spread = variance / (1 + variance * curvatures[row]);
      standard[row] = (error - spread * slopes[row]) / Math.sqrt(spread);
    }
  }

  /** Sets the true values at a variance, and returns their log density with the Jacobian. */
  private double carry(double variance) {
    var shrinkage = new LogProduct();
    double squares = 0;
    for (int row = 0; row < moved.length; row++) {
      double share = 1 / (1 + variance * curvatures[row]);
      double error = variance * share * slopes[row] + Math.sqrt(variance * share) * standard[row];
      moved[row] = means[row] + error;
      squares += error * error;
      shrinkage.times(share);
    }
    return measurement.logLikelihood(moved) + 0.5 * (shrinkage.log() - squares / variance);
  }
}
