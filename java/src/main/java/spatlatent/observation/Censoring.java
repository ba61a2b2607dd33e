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

  public int count() {
    return outcomes.length;
  }
}
