package spatlatent.optimise;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import spatlatent.math.DifferentiableDensity;

class LbfgsTest {
  @Test
  void climbsRosenbrocksRidge() {
    double[] point = {-1.2, 1};
    DifferentiableDensity ridge =
        (at, gradient, valueWanted) -> {
          double gap = at[1] - at[0] * at[0];
          gradient[0] = 2 * (1 - at[0]) + 400 * at[0] * gap;
          gradient[1] = -200 * gap;
          return -Math.pow(1 - at[0], 2) - 100 * gap * gap;
        };
    assertEquals(0, Lbfgs.maximise(ridge, point, 1000, 1e-14), 1e-10);
    assertArrayEquals(new double[] {1, 1}, point, 1e-4);
  }
}
