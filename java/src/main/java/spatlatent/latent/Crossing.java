package spatlatent.latent;

import java.util.Arrays;
import java.util.Optional;

/**
 * The distinct pairs of an area and a group that the rows have. Groups may be nested in areas, or
 * crossed with them. Without groups there are no pairs, and each area stands for itself.
 */
public record Crossing(int[] areas, int[] groups) {
  public static final Crossing NONE = new Crossing(new int[0], new int[0]);

  public int pairs() {
    return areas.length;
  }

  /**
   * Returns each inner unit's one outer unit, or -1 if it has no rows; or nothing if it has two.
   */
  static Optional<int[]> nesting(int[] inner, int[] outer, int innerCount) {
    int[] outerOf = new int[innerCount];
    Arrays.fill(outerOf, -1);
    for (int pair = 0; pair < inner.length; pair++) {
      if (outerOf[inner[pair]] >= 0) {
        return Optional.empty();
      }
      outerOf[inner[pair]] = outer[pair];
    }
    return Optional.of(outerOf);
  }
}
