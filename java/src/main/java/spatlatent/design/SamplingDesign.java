package spatlatent.design;

import spatlatent.latent.RowUnits;
import spatlatent.math.NamedArrays;

/**
 * How the rows were sampled.
 *
 * @param weights the powers of the rows' likelihoods
 * @param groupWeights each group's weight in its prior; empty without groups
 * @param sampledAreas whether each area lies within a primary unit, and its effects are independent
 * @param sampledGroups whether each group lies within one
 * @param averagesGroups whether the groups' effects are left out of all results
 */
public record SamplingDesign(
    SamplingWeights weights,
    RowUnits units,
    int areas,
    double[] groupWeights,
    boolean sampledAreas,
    boolean sampledGroups,
    boolean averagesGroups,
    DesignVariance variance) {
  /** Reads the {@link RowUnits}, any "weight" and flags, and the {@link DesignVariance}. */
  public static SamplingDesign from(NamedArrays arrays) {
    RowUnits units = RowUnits.from(arrays);
    NamedArrays groups = arrays.within("mixing").within("group");
    var weights = SamplingWeights.from(arrays, units.rows());
    return new SamplingDesign(
        weights,
        units,
        (int) arrays.scalar("areas"),
        groups.has("unitWeights") ? groups.get("unitWeights") : new double[0],
        arrays.has("sampledAreas"),
        arrays.has("sampledGroups"),
        arrays.has("averageGroups"),
        new DesignVariance(weights, arrays));
  }

  /** Returns the weight of a row's group, or 0 without groups. */
  double groupWeight(int row) {
    return groupWeights.length == 0 ? 0 : groupWeights[units.group(row)];
  }

  double weight(int row) {
    return weights.values()[row];
  }

  int primaryUnit(int row) {
    return variance.stages().get(0).units()[row];
  }
}
