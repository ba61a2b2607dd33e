package spatlatent.latent;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;

/** Each row's area, any group, and their pair in the {@link Crossing}. */
public final class RowUnits {
  private final int[] areas;
  private final int[] groups;
  private final int[] pairs;
  private final Crossing crossing;

  /** Takes rows that have no groups. */
  public RowUnits(int[] areas) {
    this(areas, new int[0]);
  }

  private RowUnits(int[] areas, int[] groups) {
    this.areas = areas;
    this.groups = groups;
    pairs = groups.length == 0 ? areas : new int[areas.length];
    Map<Long, Integer> known = new HashMap<>();
    IntStream.Builder firstRows = IntStream.builder();
    for (int row = 0; row < groups.length; row++) {
      int next = known.size();
      pairs[row] =
          known.computeIfAbsent((long) areas[row] << Integer.SIZE | groups[row], key -> next);
      if (pairs[row] == next) {
        firstRows.add(row);
      }
    }
    int[] first = firstRows.build().toArray();
    crossing =
        new Crossing(
            Arrays.stream(first).map(row -> areas[row]).toArray(),
            Arrays.stream(first).map(row -> groups[row]).toArray());
  }

  /** Reads each row's "area" and any "group". */
  public static RowUnits from(NamedArrays arrays) {
    return new RowUnits(
        arrays.integers("area"), arrays.has("group") ? arrays.integers("group") : new int[0]);
  }

  public RowUnits select(int[] rows) {
    return new RowUnits(
        Arrays.stream(rows).map(this::area).toArray(),
        groups.length == 0 ? groups : Arrays.stream(rows).map(this::group).toArray());
  }

  public int rows() {
    return areas.length;
  }

  public int area(int row) {
    return areas[row];
  }

  /** Returns a row's group, which is 0 if there are none. */
  public int group(int row) {
    return groups.length == 0 ? 0 : groups[row];
  }

  /** Returns a row's pair or, without groups, its area. */
  public int pair(int row) {
    return pairs[row];
  }

  /** Tells whether two rows differ in their area or group. */
  public boolean differ(int row, int other) {
    return pairs[row] != pairs[other];
  }

  public Crossing crossing() {
    return crossing;
  }
}
