package spatlatent.model.mixture.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import spatlatent.math.Table;

class IndicatorTermTest {
  @Test
  void onlyColumnsOfZerosAndOnesCountAndFindTheirCopyInTheWeights() {
    var regressors = new Table(new double[] {1, 1, 1, 1, 0, 1, 1, 0, 0, 1, 4, 2, 1, 0, 0, 0}, 4);
    var mixing = new Table(new double[] {1, 1, 1, 1, 5, 6, 8, 9, 0, 1, 1, 0}, 4);
    List<IndicatorTerm> found = IndicatorTerm.listFrom(regressors, mixing);
    assertEquals(List.of(1, 3), found.stream().map(IndicatorTerm::term).toList());
    assertEquals(OptionalInt.of(2), found.get(0).mixingTerm());
    assertEquals(OptionalInt.empty(), found.get(1).mixingTerm());
    assertArrayEquals(new double[] {1, 1, 2.5, 0}, found.get(0).centre());
    assertArrayEquals(new double[] {1, 7, 1}, found.get(0).mixingCentre());
  }
}
