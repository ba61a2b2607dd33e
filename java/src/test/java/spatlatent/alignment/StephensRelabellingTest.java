package spatlatent.alignment;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import spatlatent.math.Rng;
import spatlatent.math.Softmax;

class StephensRelabellingTest {
  @Test
  void undoesSwitchesThatLeaveEveryLabelEquallyCommon() {
    int[][] switches = {{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {1, 0, 2}, {0, 2, 1}, {2, 1, 0}};
    int rows = 60;
    var rng = new Rng(1, 0);
    double[][][] draws = new double[120][3][rows];
    for (int t = 0; t < draws.length; t++) {
      for (int k = 0; k < 3; k++) {
        for (int row = 0; row < rows; row++) {
          draws[t][switches[t % 6][k]][row] = (row % 3 == k ? 1.5 : 0) + rng.normal();
        }
      }
      new Softmax(rows).normalise(draws[t], rows);
    }
    var relabelling = new StephensRelabelling(draws.length, 3, rows);
    do {
      for (double[][] draw : draws) {
        relabelling.observe(draw);
      }
    } while (relabelling.endSweep());
    for (int t = 0; t < draws.length; t++) {
      for (int k = 0; k < 3; k++) {
        assertEquals(switches[t % 6][k], relabelling.orders()[t][k]);
      }
    }
  }
}
