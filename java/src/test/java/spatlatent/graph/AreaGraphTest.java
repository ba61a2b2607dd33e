package spatlatent.graph;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import spatlatent.testing.Maps;

class AreaGraphTest {
  @Test
  void findsPiecesAndIslands() {
    AreaGraph graph = Maps.awkward();
    assertArrayEquals(
        new int[] {0, 1, 1, 0, 1, 1, 2}, IntStream.range(0, 7).map(graph::pieceOf).toArray());
    assertEquals(1, graph.largestPiece());
    assertEquals(3.5, graph.degree(4));
    assertArrayEquals(
        new double[] {1.5, 3, 6}, graph.pieceMeans(new double[] {0, 1, 2, 3, 4, 5, 6}));
    assertEquals(0.5 + 4 + 5, graph.neighbourSum(4, new double[] {0, 1, 2, 3, 4, 5, 6}));
  }

  @Test
  void eliminatesTheLeavesOfAStarBeforeItsHub() {
    int leaves = 50;
    double[] weights = new double[leaves];
    Arrays.fill(weights, 1);
    var star =
        new AreaGraph(
            leaves + 1, new int[leaves], IntStream.rangeClosed(1, leaves).toArray(), weights);
    int[] order = star.eliminationOrder();
    assertTrue(Arrays.stream(order, 0, leaves - 1).noneMatch(area -> area == 0));
    assertEquals(leaves + 1, Arrays.stream(order).distinct().count());
  }

  @Test
  void handlesAVeryLongChainWithoutRecursion() {
    int edges = 200_000;
    var chain =
        new AreaGraph(
            edges + 1,
            IntStream.range(0, edges).map(i -> edges - i).toArray(),
            IntStream.range(0, edges).map(i -> edges - i - 1).toArray(),
            new double[edges]);
    assertEquals(1, chain.pieces());
    assertEquals(edges + 1, chain.eliminationOrder().length);
  }
}
