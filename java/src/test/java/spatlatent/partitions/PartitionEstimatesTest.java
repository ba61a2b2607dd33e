package spatlatent.partitions;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.math.Rng;
import spatlatent.math.Table;

class PartitionEstimatesTest {
  private static final int SITES = 9;

  /** Three groups, with each label replaced at random a third of the time. */
  private static int[][] noisyDraws(int seed) {
    var rng = new Rng(seed, 0);
    int[][] draws = new int[40][SITES];
    for (int[] draw : draws) {
      Arrays.setAll(draw, site -> rng.uniform() < 0.33 ? rng.index(5) : site / 3);
    }
    return draws;
  }

  private static PartitionEstimates estimates(int[][] draws) {
    return new PartitionEstimates(
        new Table(
            Arrays.stream(draws).flatMapToInt(Arrays::stream).asDoubleStream().toArray(), SITES));
  }

  private static double squaredError(int[] labels, int[][] draws) {
    double sum = 0;
    for (int pair = 0; pair < SITES * SITES; pair++) {
      int a = pair / SITES;
      int b = pair % SITES;
      double share =
          Arrays.stream(draws).filter(draw -> draw[a] == draw[b]).count() / (double) draws.length;
      sum += Math.pow((labels[a] == labels[b] ? 1 : 0) - share, 2);
    }
    return sum;
  }

  private static double variationOfInformation(int[] labels, int[][] draws) {
    double sum = 0;
    for (int[] draw : draws) {
      for (int site = 0; site < SITES; site++) {
        int a = site;
        double own = IntStream.range(0, SITES).filter(b -> labels[a] == labels[b]).count();
        double drawn = IntStream.range(0, SITES).filter(b -> draw[a] == draw[b]).count();
        double both =
            IntStream.range(0, SITES)
                .filter(b -> labels[a] == labels[b] && draw[a] == draw[b])
                .count();
        sum += Math.log(own * drawn / (both * both));
      }
    }
    return sum;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void leastSquaresIsTheBestDraw(int seed) {
    int[][] draws = noisyDraws(seed);
    double least =
        Arrays.stream(draws).mapToDouble(draw -> squaredError(draw, draws)).min().orElseThrow();
    assertEquals(least, squaredError(estimates(draws).leastSquares(), draws), 1e-9);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void noDrawAndNoSingleMoveHasLessVariationOfInformation(int seed) {
    int[][] draws = noisyDraws(seed);
    int[] estimate = estimates(draws).leastVariationOfInformation();
    double loss = variationOfInformation(estimate, draws) - 1e-9;
    assertTrue(Arrays.stream(draws).allMatch(draw -> variationOfInformation(draw, draws) >= loss));
    for (int move = 0; move < SITES * SITES; move++) {
      int[] moved = estimate.clone();
      moved[move / SITES] = move % SITES;
      assertTrue(variationOfInformation(moved, draws) >= loss);
    }
  }

  @Test
  void membershipsFollowTheMajority() {
    int[][] draws = {{0, 0, 0, 0, 1, 1, 1, 1, 1}, {1, 1, 1, 0, 0, 0, 0, 0, 0}};
    double[] shares = estimates(draws).memberships(draws[0]);
    assertArrayEquals(
        new double[] {1, 1, 1, 0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0.5, 1, 1, 1, 1, 1}, shares);
  }
}
