package spatlatent.latent;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CellUnitsTest {
  /** Units 0, 1 and 2 take turns, in runs that are handled by cell or by run. */
  @ParameterizedTest
  @ValueSource(ints = {1, 40})
  void expandsAndSumsWhateverTheLengthOfItsRuns(int length) {
    int[] unitOfCell = IntStream.range(0, 240).map(cell -> cell / length % 3).toArray();
    var units = new CellUnits(unitOfCell);
    double[] values = new double[240];
    units.expand(new double[] {1, 2, 3}, values);
    units.addEffects(new double[] {10, 20, 30}, values);
    assertArrayEquals(Arrays.stream(unitOfCell).mapToDouble(u -> 11 * (u + 1)).toArray(), values);

    double[] totals = {1, 1, 1};
    units.addTotals(values, totals);
    assertArrayEquals(new double[] {881, 1761, 2641}, totals);
  }
}
