package spatlatent.alignment;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import spatlatent.math.Rng;

class AssignmentTest {
  private static double bestByEnumeration(double[][] gain, int row, int usedColumns) {
    return row == gain.length
        ? 0
        : IntStream.range(0, gain.length)
            .filter(column -> (usedColumns >> column & 1) == 0)
            .mapToDouble(
                column ->
                    gain[row][column] + bestByEnumeration(gain, row + 1, usedColumns | 1 << column))
            .max()
            .orElseThrow();
  }

  @Property(seed = "1", tries = 300)
  void matchesEnumeration(
      @ForAll @IntRange(min = 1, max = 6) int size, @ForAll boolean ties, @ForAll long seed) {
    var rng = new Rng(seed, 0);
    double[][] gain = new double[size][size];
    Arrays.stream(gain).forEach(row -> Arrays.setAll(row, j -> ties ? rng.index(3) : rng.normal()));
    int[] columns = Assignment.best(gain);
    assertEquals(size, Arrays.stream(columns).distinct().count());
    double total = IntStream.range(0, size).mapToDouble(row -> gain[row][columns[row]]).sum();
    assertEquals(bestByEnumeration(gain, 0, 0), total, 1e-12);
  }
}
