package spatlatent.bridge;

import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;

/** What R asks of an area graph outside a fit. */
public final class Graphs {
  private Graphs() {}

  /** Returns each area's connected piece. */
  public static int[] pieces(Inputs inputs) {
    AreaGraph graph = AreaGraph.from(inputs.take());
    return IntStream.range(0, graph.areas()).map(graph::pieceOf).toArray();
  }
}
