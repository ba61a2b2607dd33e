package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.nio.DoubleBuffer;
import org.junit.jupiter.api.Test;

class IntervalsTest {
  private static final double HUGE = Double.POSITIVE_INFINITY;

  private static double[] ends(double probability, double... draws) {
    DoubleBuffer out = DoubleBuffer.allocate(Intervals.WIDTH);
    Intervals.write(draws, probability, out);
    return new double[] {out.get(1), out.get(2)};
  }

  @Test
  void interpolatesBetweenDraws() {
    assertArrayEquals(new double[] {1.4, 7.6}, ends(0.8, 4, 10, 1, 3, 2), 1e-12);
  }

  @Test
  void infiniteDrawsGiveTheEndsThatRGives() {
    assertArrayEquals(new double[] {2, 4}, ends(0.5, 4, HUGE, -HUGE, 3, 2));
    assertArrayEquals(new double[] {-HUGE, HUGE}, ends(0.8, 4, HUGE, -HUGE, 3, 2));
    assertArrayEquals(new double[] {HUGE, HUGE}, ends(0.8, HUGE, HUGE));
  }
}
