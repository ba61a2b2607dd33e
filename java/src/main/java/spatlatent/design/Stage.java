package spatlatent.design;

import java.util.Arrays;
import spatlatent.math.NamedArrays;

/**
 * One stage of sampling units within strata.
 *
 * @param units by row
 * @param unitRows by unit, its number of rows
 * @param strata by unit
 * @param scales by unit, the factor on its squared deviation
 * @param sampled by stratum, its number of units, even those with no row here; infinite if its
 *     units are not to be centred
 * @param meanScales by stratum, the mean of all those units' scales
 */
record Stage(
    int[] units,
    int[] unitRows,
    int[] strata,
    double[] scales,
    double[] sampled,
    double[] meanScales) {
  static Stage from(NamedArrays arrays) {
    int[] units = arrays.integers("unit");
    int[] strata = arrays.integers("stratum");
    int[] unitRows = new int[strata.length];
    Arrays.stream(units).forEach(unit -> unitRows[unit]++);
    return new Stage(
        units,
        unitRows,
        strata,
        arrays.get("scale"),
        arrays.get("sampled"),
        arrays.get("mean_scale"));
  }
}
