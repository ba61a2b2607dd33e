package spatlatent.model.mixture.prediction;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.Limits;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixtureState;

/** Under one draw, the mixture that some outcomes of a row follow given some others. */
final class RowDistribution {
  /** Far below rounding error, even beside a component whose own density is tiny. */
  private static final double NEGLIGIBLE_WEIGHT = 1e-30;

  private final MixtureState state;
  private final Limits limits;
  private final int[] targets;
  private final int[] known;
  private final double[] given;
  private final ErrorDistribution[] distributions;
  private final double[] weights;
  private final double[][] locations;
  private final double[] errors;

  /** Takes the targets' indices, and one row of outcomes that is NaN unless given. */
  RowDistribution(MixtureState state, int[] targets, Table givenRow, Limits limits) {
    this.limits = limits;
    this.state = state;
    this.targets = targets;
    known = givenRow.observed(0);
    given = givenRow.values();
    distributions =
        state.components().stream()
            .map(c -> ErrorDistribution.of(c, known, targets))
            .toArray(ErrorDistribution[]::new);
    weights = new double[distributions.length];
    locations = new double[distributions.length][targets.length];
    errors = new double[given.length];
  }

  /** Moves to a row. */
  void locate(double[] covariates, double[] mixingCovariates, int area, int group) {
    for (int k = 0; k < distributions.length; k++) {
      Component component = state.component(k);
      Arrays.setAll(locations[k], j -> component.locationAt(covariates, area, group, targets[j]));
      for (int j : known) {
        errors[j] = given[j] - component.locationAt(covariates, area, group, j);
      }
      weights[k] =
          distributions[k].condition(area, errors)
              + (k == 0
                  ? 0
                  : state
                      .mixing()
                      .logOdds()
                      .get(k - 1)
                      .predictor(0)
                      .at(mixingCovariates, area, group));
    }
    double largest = Vectors.largest(weights, distributions.length);
    for (int k = 0; k < distributions.length; k++) {
      weights[k] = weights[k] == largest ? 1 : Math.exp(weights[k] - largest);
    }
    Vectors.scale(
        1 / Vectors.sum(weights, 0, distributions.length), weights, weights, distributions.length);
  }

  double mean(int target) {
    return average(k -> distributions[k].recordedMean(target, locations[k][target], limits));
  }

  double density(double[] point) {
    for (int j = 0; j < point.length; j++) {
      if (limits.record(targets[j], point[j]) != point[j]) {
        return 0;
      }
    }
    return average(k -> distributions[k].density(centred(point, k)));
  }

  double probability(double[] lower, double[] upper) {
    return Math.min(
        1, average(k -> distributions[k].probability(centred(lower, k), centred(upper, k))));
  }

  /** Skips weights that rounding would lose, as a sparse mixture's spare components have. */
  private double average(IntToDoubleFunction ofComponent) {
    double sum = 0;
    for (int k = 0; k < distributions.length; k++) {
      sum += weights[k] > NEGLIGIBLE_WEIGHT ? weights[k] * ofComponent.applyAsDouble(k) : 0;
    }
    return sum;
  }

  private double[] centred(double[] point, int k) {
    double[] centred = point.clone();
    Vectors.addScaled(-1, locations[k], centred, centred.length);
    return centred;
  }
}
