package spatlatent.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spatlatent.math.NamedArrays;

/**
 * How the rows were sampled.
 *
 * @param areas each row's area
 * @param stages from the primary units down
 */
public record SamplingDesign(SamplingWeights weights, int[] areas, List<Stage> stages) {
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

  /** Reads "area", any "weight", and the arrays within "stage1", "stage2" and so on. */
  public static SamplingDesign from(NamedArrays arrays) {
    List<Stage> stages = new ArrayList<>();
    for (int stage = 1; arrays.within("stage" + stage).has("unit"); stage++) {
      stages.add(Stage.from(arrays.within("stage" + stage)));
    }
    int[] areas = arrays.integers("area");
    return new SamplingDesign(SamplingWeights.from(arrays, areas.length), areas, stages);
  }

  double weight(int row) {
    return weights.values()[row];
  }

  int primaryUnit(int row) {
    return stages.get(0).units()[row];
  }
}
