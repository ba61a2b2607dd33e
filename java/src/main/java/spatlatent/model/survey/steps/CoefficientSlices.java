package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitRule;
import spatlatent.threads.Work;

/**
 * Slice-samples the mean and each free loading of some latent coordinates. A loading turns about
 * given traits, at which the latent mean stays as it is: a rare answer's mean and loadings lie on a
 * ridge, which steps on each alone would cross slowly.
 */
record CoefficientSlices(SurveyState state, RotationConstraint rotation) {
  /** The spread of the traits at which the many rows that give other answers form a wall. */
  private static final double PIVOT_SPREAD = 2;

  /** A run of one component's latent coordinates, which all move by the same amounts. */
  record Target(int component, int firstDim, int dims, DoubleSupplier logLikelihood) {}

  /**
   * Returns the traits about which to turn an answer's loadings: those of the rows that give it,
   * since they fix its chance there. Without such rows the tails bound it, so any traits will do.
   */
  static double[] pivot(TraitRule rule, double[] counts, Rng rng) {
    double[] totals = new double[rule.dimension() + 1];
    rule.addTotals(counts, totals);
    double[] pivot = new double[rule.dimension()];
    Arrays.setAll(
        pivot, f -> totals[0] > 0 ? totals[f + 1] / totals[0] : PIVOT_SPREAD * rng.normal());
    return pivot;
  }

  /** The pivot has a value for each trait, and must not depend on the target's coefficients. */
  void update(
      Target target, double[] pivot, CoefficientPrior.Variances variances, double width, Rng rng) {
    // A random order makes the step reversible.
    for (int column : rng.permutation(pivot.length + 1)) {
      if (IntStream.range(target.firstDim, target.firstDim + target.dims)
          .noneMatch(dim -> rotation.isPinned(target.component, dim, column))) {
        double about = column == 0 ? 0 : pivot[column - 1];
        slice(target, column, change -> -about * change, variances, width, rng);
      }
    }
  }

  /** Moves the loading on a single trait, and the mean with it along a ridge. */
  void follow(
      LevelRidge ridge,
      Target target,
      CoefficientPrior.Variances variances,
      double width,
      Rng rng) {
    double loading = state.items.coefficients[target.component][target.firstDim][1];
    double mean = ridge.mean(loading);
    slice(target, 1, change -> ridge.mean(loading + change) - mean, variances, width, rng);
  }

  /** The means follow a change in the column. That is a shear, and so has no Jacobian. */
  private void slice(
      Target target,
      int column,
      DoubleUnaryOperator meanChange,
      CoefficientPrior.Variances variances,
      double width,
      Rng rng) {
    Work.add(1200);
    double[][] live =
        Arrays.copyOfRange(
            state.items.coefficients[target.component],
            target.firstDim,
            target.firstDim + target.dims);
    double[][] start = Arrays.stream(live).map(double[]::clone).toArray(double[][]::new);
    DoubleConsumer move =
        change -> {
          for (int i = 0; i < live.length; i++) {
            live[i][0] = start[i][0] + meanChange.applyAsDouble(change);
            live[i][column] = start[i][column] + change;
          }
        };
    DoubleUnaryOperator logDensity =
        change -> {
          move.accept(change);
          double sum = target.logLikelihood.getAsDouble();
          for (int i = 0; i < live.length; i++) {
            sum += logPrior(target.component, target.firstDim + i, live[i], variances);
          }
          return sum;
        };
    move.accept(SliceSampler.stepWithin(logDensity, 0, width, rng));
  }

  private double logPrior(
      int component, int dim, double[] coefficients, CoefficientPrior.Variances variances) {
    double sum = 0;
    for (int column = 0; column < coefficients.length; column++) {
      double deviation = coefficients[column] - state.prior.coefficients().centre(dim, column);
      sum -= 0.5 * deviation * deviation / variances.at(dim, column);
      if (rotation.isRadius(component, dim, column)) {
        sum += Math.log(Math.abs(coefficients[column]));
      }
    }
    return sum;
  }
}
