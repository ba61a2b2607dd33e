package spatlatent.summary;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import org.junit.jupiter.api.Test;
import spatlatent.math.Table;

class IndexRanksTest {
  private final Table draws = new Table(new double[] {3, -1, 3, 1, 0, 2, 4, 6}, 4);

  @Test
  void ranksEachDrawAndKeepsTiesInOrder() {
    assertArrayEquals(new double[] {3, 1, 4, 2, 1, 2, 3, 4}, IndexRanks.ranks(draws));
  }

  @Test
  void countsEachAreasClasses() {
    assertArrayEquals(
        new double[] {2, 2, 1, 1, 0, 0, 1, 1},
        IndexRanks.classCounts(draws, new double[] {1, 1, 1, 1}, new double[] {3, 4}));
  }

  @Test
  void putsAnAreaInTheClassThatHoldsItsMiddlePerson() {
    assertArrayEquals(
        new double[] {2, 2, 0, 1, 0, 0, 2, 1},
        IndexRanks.classCounts(draws, new double[] {1, 1, 6, 2}, new double[] {4.5, 10}));
  }

  @Test
  void findsEachDrawsMeanAndDeviation() {
    assertArrayEquals(
        new double[] {1.5, Math.sqrt(11.0 / 3), 3, Math.sqrt(20.0 / 3)},
        IndexRanks.centresAndScales(draws),
        1e-14);
  }
}
