package spatlatent.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import spatlatent.math.Rng;

class SitesTest {
  @Test
  void neighboursAreTheNearestOfAllEarlierSites() {
    var rng = new Rng(1, 0);
    // Whole-number x gives the ties that a grid has.
    var sites =
        new Sites(IntStream.range(0, 200).mapToDouble(i -> i % 9).toArray(), rng.normals(200));
    int[][] earlier = sites.earlierNeighbours(200);
    int[][] nearest = sites.earlierNeighbours(5);
    assertEquals(200, Arrays.stream(earlier).mapToInt(list -> list.length).distinct().count());
    for (int i = 0; i < 200; i++) {
      int site = i;
      double[] expected =
          Arrays.stream(earlier[i])
              .mapToDouble(other -> sites.distance(site, other))
              .sorted()
              .limit(5)
              .toArray();
      double[] actual =
          Arrays.stream(nearest[i])
              .mapToDouble(other -> sites.distance(site, other))
              .sorted()
              .toArray();
      assertTrue(Arrays.equals(expected, actual));
    }
  }
}
