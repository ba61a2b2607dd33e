package spatlatent.testing;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;

/**
 * Lists every row twice, with weights that add to 1. The weighted posterior is then the ordinary
 * one, of which there are exact draws.
 */
public final class SplitRows {
  private SplitRows() {}

  public static NamedArrays of(NamedArrays arrays) {
    return of(arrays, 1);
  }

  /** A total weight other than 1 breaks the likelihood. */
  public static NamedArrays of(NamedArrays arrays, double total) {
    int rows = arrays.get("area").length;
    int[] twice = IntStream.range(0, 2 * rows).map(i -> i % rows).toArray();
    var split = new NamedArrays();
    arrays.names().forEach(name -> split.put(name, arrays.get(name)));
    for (String name :
        List.of(
            "area",
            "group",
            "outcomes",
            "observed",
            "scales",
            "answers",
            "means.regressors",
            "means.offset",
            "mixing.regressors",
            "trait.regressors",
            "dif.regressors")) {
      if (arrays.has(name)) {
        split.put(name, new Table(arrays.get(name), rows).select(twice).values());
      }
    }
    double[] weights = new double[twice.length];
    Arrays.setAll(weights, i -> total * (0.5 + (i < rows ? 0.3 : -0.3) * Math.cos(i % rows)));
    split.put("weight", weights);
    return split;
  }
}
