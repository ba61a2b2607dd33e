package spatlatent.testing;

import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import spatlatent.graph.AreaGraph;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/** Small graphs for tests. */
public final class Maps {
  public static final int AREAS = 7;

  private Maps() {}

  /** Weighted edges; a main piece {1, 2, 4, 5}, a detached piece {0, 3}, and the island 6. */
  public static NamedArrays awkwardArrays() {
    var arrays = new NamedArrays();
    arrays.put("areas", AREAS);
    arrays.put("edgeFrom", 0, 1, 1, 2, 4);
    arrays.put("edgeTo", 3, 2, 4, 4, 5);
    arrays.put("edgeWeight", 1.5, 1, 0.5, 2, 1);
    return arrays;
  }

  public static AreaGraph awkward() {
    return AreaGraph.from(awkwardArrays());
  }

  /** Joins each pair of areas with the given probability. */
  public static AreaGraph random(int areas, double density, Rng rng) {
    List<int[]> edges = new ArrayList<>();
    for (int i = 0; i < areas; i++) {
      for (int j = 0; j < i; j++) {
        if (rng.uniform() < density) {
          edges.add(new int[] {j, i});
        }
      }
    }
    return new AreaGraph(
        areas,
        edges.stream().mapToInt(edge -> edge[0]).toArray(),
        edges.stream().mapToInt(edge -> edge[1]).toArray(),
        edges.stream().mapToDouble(edge -> rng.uniform(0.5, 2)).toArray());
  }

  /** Returns D - dependence W, densely. */
  public static DMatrixRMaj laplacian(AreaGraph graph, double dependence) {
    DMatrixRMaj matrix = new DMatrixRMaj(graph.areas(), graph.areas());
    for (int edge = 0; edge < graph.edges(); edge++) {
      int i = graph.start(edge);
      int j = graph.end(edge);
      matrix.add(i, i, graph.weight(edge));
      matrix.add(j, j, graph.weight(edge));
      matrix.add(i, j, -dependence * graph.weight(edge));
      matrix.add(j, i, -dependence * graph.weight(edge));
    }
    return matrix;
  }
}
