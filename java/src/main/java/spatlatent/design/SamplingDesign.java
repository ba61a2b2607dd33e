package spatlatent.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spatlatent.math.NamedArrays;
import spatlatent.regression.RowUnits;

/**
 * How the rows were sampled.
 *
 * @param weights the powers of the rows' likelihoods
 * @param groupWeights each group's weight in its prior; empty without groups
 * @param sampledAreas whether each area lies within a primary unit, and its effects are independent
 * @param sampledGroups whether each group lies within one
 * @param averagesGroups whether the groups' effects are left out of all results
 * @param stages from the primary units down
 */
public record SamplingDesign(
    SamplingWeights weights,
    RowUnits units,
    int areas,
    double[] groupWeights,
    boolean sampledAreas,
    boolean sampledGroups,
    boolean averagesGroups,
    List<Stage> stages) {
  /**
   * One stage of sampling units within strata.
   *
   * @param units by row
   * @param unitRows by unit, its number of rows
   * @param strata by unit
   * @param sampled by stratum, its number of units, even those with no row here; infinite if its
   *     units are not to be centred
   * @param scales by stratum, the factor on its units' squared deviations
   */
  record Stage(int[] units, int[] unitRows, int[] strata, double[] sampled, double[] scales) {
    static Stage from(NamedArrays arrays) {
      int[] units = arrays.integers("unit");
      int[] strata = arrays.integers("stratum");
      int[] unitRows = new int[strata.length];
      Arrays.stream(units).forEach(unit -> unitRows[unit]++);
      return new Stage(units, unitRows, strata, arrays.get("sampled"), arrays.get("scale"));
    }
  }

  /**
   * Reads the {@link RowUnits}, any "weight" and flags, and the arrays within "stage1", "stage2"
   * and so on.
   */
  public static SamplingDesign from(NamedArrays arrays) {
    List<Stage> stages = new ArrayList<>();
    for (int stage = 1; arrays.within("stage" + stage).has("unit"); stage++) {
      stages.add(Stage.from(arrays.within("stage" + stage)));
    }
    RowUnits units = RowUnits.from(arrays);
    NamedArrays groups = arrays.within("mixing").within("group");
    return new SamplingDesign(
        SamplingWeights.from(arrays, units.rows()),
        units,
        (int) arrays.scalar("areas"),
        groups.has("unitWeights") ? groups.get("unitWeights") : new double[0],
        arrays.has("sampledAreas"),
        arrays.has("sampledGroups"),
        arrays.has("averageGroups"),
        stages);
  }

  /** Returns the weight of a row's group, or 0 without groups. */
  double groupWeight(int row) {
    return groupWeights.length == 0 ? 0 : groupWeights[units.group(row)];
  }

  double weight(int row) {
    return weights.values()[row];
  }

  int primaryUnit(int row) {
    return stages.get(0).units()[row];
  }
}
