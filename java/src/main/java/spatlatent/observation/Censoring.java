package spatlatent.observation;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The outcomes of some rows that lie at a limit.
 *
 * @param sides 1 for each that is at its ceiling, and -1 at its floor
 */
public record Censoring(int[] outcomes, int[] sides) {
  public static Censoring of(double[] row, Limits limits) {
    int[] outcomes =
        IntStream.range(0, row.length).filter(j -> limits.side(j, row[j]) != 0).toArray();
    return new Censoring(
        outcomes, Arrays.stream(outcomes).map(j -> limits.side(j, row[j])).toArray());
  }

  /** Adds an outcome that is at its ceiling. */
  Censoring withCeiling(int outcome) {
    return new Censoring(
        IntStream.concat(Arrays.stream(outcomes), IntStream.of(outcome)).toArray(),
        IntStream.concat(Arrays.stream(sides), IntStream.of(1)).toArray());
  }

  public int count() {
    return outcomes.length;
  }
}
