package spatlatent.design;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.regression.Information;
import spatlatent.regression.JointPosition;

/**
 * How much the design widens each value of a field. One area has too few units to show its own
 * design effect, so that is its effect of weighting, as in Kish (1965), "Survey Sampling", Wiley,
 * times an effect of clustering that all areas share.
 */
final class AreaDesignEffects {
  /** Bounds the correction for what the fitted values take up of their units' scores. */
  private static final double LEAST_LEFT = 0.1;

  private final SamplingDesign design;
  private final JointPosition position;
  private final DesignVariance[] variances;

  /** By area: the rows' weights, averaged by those weights. */
  private final double[] weighting;

  /** By area: the sum of the squares of the units' shares in its weight. */
  private final double[] concentration;

  AreaDesignEffects(SamplingDesign design, JointPosition position) {
    this.design = design;
    this.position = position;
    variances =
        Stream.generate(() -> new DesignVariance(design, position.columns()))
            .limit(position.areas())
            .toArray(DesignVariance[]::new);
    weighting = new double[position.areas()];
    concentration = new double[position.areas()];
    if (position.columns() > 0) {
      measureWeights();
    }
  }

  private record UnitInArea(int unit, int area) {}

  private void measureWeights() {
    int[] areas = design.areas();
    double[] totals = new double[weighting.length];
    Map<UnitInArea, Double> byUnit = new HashMap<>();
    for (int row = 0; row < areas.length; row++) {
      totals[areas[row]] += design.weight(row);
      byUnit.merge(
          new UnitInArea(design.primaryUnit(row), areas[row]), design.weight(row), Double::sum);
    }
    for (int row = 0; row < areas.length; row++) {
      int area = areas[row];
      double share = design.weight(row) / totals[area];
      weighting[area] += share * design.weight(row);
      concentration[area] +=
          share * byUnit.get(new UnitInArea(design.primaryUnit(row), area)) / totals[area];
    }
  }

  void add(int row, double[] score) {
    if (position.columns() > 0) {
      variances[design.areas()[row]].add(row, score);
    }
  }

  /**
   * Returns the factor on each field value's deviations. Only the share of its variance that comes
   * from its own rows has a design effect.
   *
   * @param spreads the variance of each position's draws
   */
  double[] stretches(Information information, double[] spreads) {
    DMatrixRMaj[] measured =
        Arrays.stream(variances).map(DesignVariance::finish).toArray(DMatrixRMaj[]::new);
    double[] stretches = new double[position.fieldValues()];
    double[] shares = new double[position.areas()];
    for (int column = 0; column < position.columns(); column++) {
      double observed = 0;
      double expected = Double.MIN_NORMAL;
      for (int area = 0; area < shares.length; area++) {
        double own = Math.max(0, information.atArea(area, column, column));
        shares[area] = Math.min(1, own * spreads[position.index(column, area)]);
        observed += measured[area].get(column, column);
        // A fitted value takes up part of its units' scores, and all of them if there is one unit.
        expected +=
            own * weighting[area] * Math.max(1 - shares[area] * concentration[area], LEAST_LEFT);
      }
      double clustering = Math.max(1, observed / expected);
      for (int area = 0; area < shares.length; area++) {
        stretches[position.index(column, area)] =
            Math.sqrt(1 + shares[area] * (clustering * weighting[area] - 1));
      }
    }
    return stretches;
  }
}
