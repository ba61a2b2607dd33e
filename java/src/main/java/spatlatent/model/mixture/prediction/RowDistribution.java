package spatlatent.model.mixture.prediction;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.Recorder;

/** Under one draw, the mixture that some outcomes of a row follow given some others. */
final class RowDistribution {
  /** Far below rounding error, even beside a component whose own density is tiny. */
  private static final double NEGLIGIBLE_WEIGHT = 1e-30;

  private final MixtureState state;
  private final GroupEffects groups;
  private final Recorder recorder;
  private final int[] targets;
  private final int[] known;
  private final double[] given;
  private final ErrorDistribution[] distributions;
  private final double[] logOdds;

  /** By component and then node of the groups' effects. */
  private final double[] weights;

  /** By component and outcome, without those effects. */
  private final double[][] locations;

  private final double[] errors;
  private final double[] location;
  private int area;

  /** Takes the targets' indices, and one row of outcomes that is NaN unless given. */
  RowDistribution(
      MixtureState state, GroupEffects groups, int[] targets, Table givenRow, Recorder recorder) {
    this.recorder = recorder;
    this.state = state;
    this.groups = groups;
    this.targets = targets;
    known = givenRow.observed(0);
    given = givenRow.values();
    distributions =
        state.components().stream()
            .map(
                c ->
                    ErrorDistribution.of(c, known, targets, recorder.families(), recorder.limits()))
            .toArray(ErrorDistribution[]::new);
    logOdds = new double[distributions.length];
    weights = new double[distributions.length * groups.nodes()];
    locations = new double[distributions.length][given.length];
    errors = new double[given.length];
    location = new double[targets.length];
  }

  MixtureState state() {
    return state;
  }

  /** Tells whether a {@link NormalBlock} can stand in for this. */
  boolean isNormalAndUnconditional() {
    return known.length == 0
        && groups.nodes() == 1
        && distributions[0] instanceof ErrorDistribution.Normal;
  }

  /** Moves to a row. */
  void locate(double[] covariates, double[] mixingCovariates, int area, int group) {
    this.area = area;
    state.mixing().predict(mixingCovariates, area, group, logOdds);
    for (int k = 0; k < distributions.length; k++) {
      Component component = state.component(k);
      Arrays.setAll(locations[k], j -> component.means().response(j).at(covariates, area, group));
    }
    Arrays.setAll(weights, part -> logOdds[part / groups.nodes()] + condition(part));
    double largest = Vectors.largest(weights, weights.length);
    for (int part = 0; part < weights.length; part++) {
      weights[part] = weights[part] == largest ? 1 : Math.exp(weights[part] - largest);
      weights[part] *= groups.weights()[part % groups.nodes()];
    }
    Vectors.scale(1 / Vectors.sum(weights, 0, weights.length), weights, weights, weights.length);
  }

  /** Moves a component's distribution to a node, and returns the log density of what is given. */
  private double condition(int part) {
    int k = part / groups.nodes();
    double[] effects = groups.effects()[part % groups.nodes()][k];
    for (int j : known) {
      errors[j] = given[j] - locations[k][j] - effects[j];
    }
    return distributions[k].condition(area, errors);
  }

  double mean(int target) {
    return average(own -> own.recordedMean(target, location[target]));
  }

  double density(double[] point) {
    for (int j = 0; j < point.length; j++) {
      if (recorder.limits().record(targets[j], point[j]) != point[j]) {
        return 0;
      }
    }
    return average(own -> own.density(Vectors.difference(point, location)));
  }

  /** Takes any counts' totals or exposures. */
  double probability(double[] scales, double[] lower, double[] upper) {
    return Math.min(1, average(own -> own.probability(location, scales, lower, upper)));
  }

  /** Draws what would be recorded of all the outcomes, none of which may be given. */
  void draw(double[] scales, Rng rng, double[] out) {
    int part = rng.category(weights);
    int k = part / groups.nodes();
    double[] drawn = state.component(k).drawErrors(area, rng);
    for (int j = 0; j < out.length; j++) {
      double value = locations[k][j] + groups.effects()[part % groups.nodes()][k][j] + drawn[j];
      out[j] = recorder.draw(j, scales[j], value, rng);
    }
  }

  /**
   * Averages a function of each part's errors, with {@link #location} at that part. Skips weights
   * that rounding would lose, as a sparse mixture's spare components have.
   */
  private double average(ToDoubleFunction<ErrorDistribution> function) {
    double sum = 0;
    for (int part = 0; part < weights.length; part++) {
      if (weights[part] > NEGLIGIBLE_WEIGHT) {
        int k = part / groups.nodes();
        double[] effects = groups.effects()[part % groups.nodes()][k];
        for (int j = 0; j < targets.length; j++) {
          location[j] = locations[k][targets[j]] + effects[targets[j]];
        }
        if (groups.nodes() > 1) {
          condition(part);
        }
        sum += weights[part] * function.applyAsDouble(distributions[k]);
      }
    }
    return sum;
  }
}
