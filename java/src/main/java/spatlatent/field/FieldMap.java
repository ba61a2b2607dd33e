package spatlatent.field;

import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;
import spatlatent.math.NamedArrays;

/**
 * The areas that a model's fields cover. It has a graph, sites or neither, as the fields need. They
 * share its graph, whose ordering is costly.
 */
public final class FieldMap {
  private final NamedArrays arrays;
  private Optional<AreaGraph> graph = Optional.empty();

  /** Takes the arrays that {@link AreaGraph#from} or {@link Sites#from} reads. */
  public FieldMap(NamedArrays arrays) {
    this.arrays = arrays;
  }

  public static FieldMap of(Sites sites) {
    var arrays = new NamedArrays();
    arrays.put("areas", sites.count());
    arrays.put("siteX", sites.x());
    arrays.put("siteY", sites.y());
    return new FieldMap(arrays);
  }

  /**
   * Returns this map or, for a CAR that has its own "diagonal" and "edgeWeight", one with those.
   */
  public FieldMap weightedBy(NamedArrays own) {
    if (!own.has("diagonal")) {
      return this;
    }
    var weighted = new NamedArrays();
    List.of("areas", "edgeFrom", "edgeTo").forEach(name -> weighted.put(name, arrays.get(name)));
    List.of("edgeWeight", "diagonal").forEach(name -> weighted.put(name, own.get(name)));
    return new FieldMap(weighted);
  }

  int areas() {
    return (int) arrays.scalar("areas");
  }

  /** Returns any "unitWeights" of areas that were sampled, and otherwise ones. */
  double[] unitWeights() {
    return arrays.has("unitWeights")
        ? arrays.get("unitWeights")
        : DoubleStream.generate(() -> 1).limit(areas()).toArray();
  }

  AreaGraph graph() {
    if (graph.isEmpty()) {
      graph = Optional.of(AreaGraph.from(arrays));
    }
    return graph.get();
  }

  Sites sites() {
    return Sites.from(arrays);
  }

  /** Returns a CAR's "diagonal" if one is given; otherwise the degrees, and 1 for an island. */
  double[] carDiagonal() {
    return arrays.has("diagonal")
        ? arrays.get("diagonal")
        : IntStream.range(0, areas())
            .mapToDouble(graph()::degree)
            .map(d -> d > 0 ? d : 1)
            .toArray();
  }
}
