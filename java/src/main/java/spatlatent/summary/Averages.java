package spatlatent.summary;

import java.util.Optional;
import spatlatent.math.NamedArrays;
import spatlatent.math.Vectors;

/**
 * Weighted totals of some rows' results within each draw. Every model's averages come from here.
 * Threads may add different draws at once.
 */
public final class Averages {
  private final int[] rowOf;
  private final int[] groupOf;
  private final double[] weights;
  private final int results;
  private final double[][] totals;

  private Averages(NamedArrays terms, int results, int draws) {
    rowOf = terms.integers("row");
    groupOf = terms.integers("group");
    weights = terms.get("weight");
    this.results = results;
    totals = new double[draws][Math.multiplyExact((int) terms.scalar("groups"), results)];
  }

  /**
   * Reads the numbers of "results" a row and of "draws". Any "average" has the number of "groups",
   * and each term's "row", in rising order, its "group" and its "weight".
   */
  public static Optional<Averages> from(NamedArrays query) {
    return Optional.of(query.within("average"))
        .filter(terms -> terms.has("groups"))
        .map(
            terms ->
                new Averages(terms, (int) query.scalar("results"), (int) query.scalar("draws")));
  }

  /** Adds one result of a count of consecutive rows. */
  public void add(int draw, int result, int firstRow, double[] values, int count) {
    add(draw, result, values, -firstRow, firstTerm(firstRow), firstTerm(firstRow + count));
  }

  /** Adds all the results, which run by row first. */
  public void add(int draw, double[] values) {
    for (int result = 0; result < results; result++) {
      add(draw, result, values, result * (values.length / results), 0, rowOf.length);
    }
  }

  private void add(int draw, int result, double[] values, int offset, int from, int to) {
    double[] own = totals[draw];
    for (int term = from; term < to; term++) {
      own[groupOf[term] * results + result] += weights[term] * values[offset + rowOf[term]];
    }
  }

  /** Returns the number of terms whose rows come before this one. */
  private int firstTerm(int row) {
    int low = 0;
    for (int high = rowOf.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (rowOf[middle] < row) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Returns the totals by draw, then group, then result. */
  public double[] totals() {
    return Vectors.concatenate(totals);
  }
}
