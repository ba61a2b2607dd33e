package spatlatent.design;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.latent.Information;
import spatlatent.latent.JointCoordinates;

/**
 * How much the design widens each value of a field. One area has too few units to show its own
 * design effect, so that is its effect of weighting, as in Kish (1965), "Survey Sampling", Wiley,
 * times an effect of clustering that all areas share. The same holds for groups.
 */
final class AreaDesignEffects {
  /** Bounds the correction for what the fitted values take up of their units' scores. */
  private static final double LEAST_LEFT = 0.1;

  private final SamplingDesign design;
  private final JointCoordinates coordinates;
  private final StageVariance[] variances;

  /** By field value: the share of its variance that its own rows decide, and its design effect. */
  private final double[] shares;

  private final double[] effects;

  /** Measures the scores at the model's current state; takes the variance of each value's draws. */
  AreaDesignEffects(
      SamplingDesign design,
      ScoredLikelihood likelihood,
      JointCoordinates coordinates,
      Information information,
      double[] spreads) {
    this.design = design;
    this.coordinates = coordinates;
    shares = new double[coordinates.fieldValues()];
    effects = new double[coordinates.fieldValues()];
    int areas = coordinates.columns() == 0 ? 0 : design.areas();
    variances =
        Stream.generate(() -> new StageVariance(design.variance().stages(), coordinates.columns()))
            .limit(areas)
            .toArray(StageVariance[]::new);
    if (areas > 0) {
      likelihood.forEachScore(
          (score, row) -> variances[design.units().area(row)].add(row, design.weight(row), score));
      measure(information, spreads);
    }
  }

  private void measure(Information information, double[] spreads) {
    DMatrixRMaj[] measured =
        Arrays.stream(variances).map(StageVariance::finish).toArray(DMatrixRMaj[]::new);
    for (int column = 0; column < coordinates.columns(); column++) {
      int first = coordinates.offset(column);
      double[] own = new double[coordinates.units(column)];
      for (int pair = 0; pair < coordinates.areas(); pair++) {
        own[coordinates.index(column, pair) - first] += information.atArea(pair, column, column);
      }
      for (int unit = 0; unit < own.length; unit++) {
        shares[first + unit] = Math.min(1, own[unit] * spreads[first + unit]);
      }
      if (coordinates.isByGroup(column)) {
        System.arraycopy(
            new Weights(design.units()::group, own.length).mean, 0, effects, first, own.length);
      } else {
        measureAreas(column, own, measured);
      }
    }
  }

  private void measureAreas(int column, double[] information, DMatrixRMaj[] measured) {
    int first = coordinates.offset(column);
    var weights = new Weights(design.units()::area, information.length);
    double observed = 0;
    double expected = Double.MIN_NORMAL;
    for (int area = 0; area < measured.length; area++) {
      observed += measured[area].get(column, column);
      // A fitted value takes up part of its units' scores, and all of them if there is one unit.
      double left = Math.max(1 - shares[first + area] * weights.concentration[area], LEAST_LEFT);
      expected += information[area] * weights.mean[area] * left;
    }
    double clustering = Math.max(1, observed / expected);
    for (int area = 0; area < information.length; area++) {
      effects[first + area] = Math.max(clustering * weights.mean[area], weights.ofGroups[area]);
    }
  }

  private record UnitIn(int unit, int place) {}

  /** The rows' weights within each area, or each group. */
  private final class Weights {
    /** The rows' weights, averaged by those weights. */
    final double[] mean;

    /** The same average of the weights in their groups' priors, or 0 without groups. */
    final double[] ofGroups;

    /** The sum of the squares of the primary units' shares in the weight. */
    final double[] concentration;

    Weights(IntUnaryOperator placeOf, int places) {
      mean = new double[places];
      ofGroups = new double[places];
      concentration = new double[places];
      double[] totals = new double[places];
      Map<UnitIn, Double> byUnit = new HashMap<>();
      for (int row = 0; row < design.units().rows(); row++) {
        int place = placeOf.applyAsInt(row);
        totals[place] += design.weight(row);
        byUnit.merge(new UnitIn(design.primaryUnit(row), place), design.weight(row), Double::sum);
      }
      for (int row = 0; row < design.units().rows(); row++) {
        int place = placeOf.applyAsInt(row);
        double share = design.weight(row) / totals[place];
        mean[place] += share * design.weight(row);
        ofGroups[place] += share * design.groupWeight(row);
        concentration[place] +=
            share * byUnit.get(new UnitIn(design.primaryUnit(row), place)) / totals[place];
      }
    }
  }

  /** Returns the factor on each field value's own deviations. */
  double[] stretches() {
    double[] stretches = coordinates.priorWeights();
    Arrays.setAll(
        stretches, at -> Math.sqrt((1 - shares[at]) * stretches[at] + shares[at] * effects[at]));
    return stretches;
  }

  /** Returns the number of field values that the data determine, without any that are left out. */
  double parameters(boolean withGroups) {
    return total(withGroups, at -> shares[at]);
  }

  /** Returns the sum of their design effects. */
  double designEffects(boolean withGroups) {
    return total(withGroups, at -> shares[at] * effects[at]);
  }

  private double total(boolean withGroups, IntToDoubleFunction term) {
    double sum = 0;
    for (int column = 0; column < coordinates.columns(); column++) {
      int count = withGroups || !coordinates.isByGroup(column) ? coordinates.units(column) : 0;
      for (int unit = 0; unit < count; unit++) {
        sum += term.applyAsDouble(coordinates.offset(column) + unit);
      }
    }
    return sum;
  }
}
