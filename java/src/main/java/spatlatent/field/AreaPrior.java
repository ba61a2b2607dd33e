package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.AreaGraph;
import spatlatent.math.Vectors;

/**
 * A field's prior, as a step that moves one area at a time sees it. A change c in an area adds -c
 * (slope + c curvature / 2) to the log density of a field of unit scale. An intrinsic field's
 * pieces' means are left to the step.
 *
 * <p>Any hidden nodes are drawn at the start. An area's own then follows it, since it would
 * otherwise hold the area still when the two are tightly linked. Its piece's mean is taken off only
 * in the arithmetic, so that a move costs no more than the area's edges.
 */
public final class AreaPrior {
  private final Precision precision;
  private final AreaGraph graph;
  private final int areas;
  private final double[] values;
  private final double[] nodes;

  /** The sparse matrix times an indicator of the hidden nodes. */
  private final double[] alongSum;

  // By piece: the hidden nodes' mean; and that product, times the nodes and times the indicator.
  private final double[] means;
  private final double[] sumSlopes;
  private final double[] sumCurvatures;

  /**
   * Takes the live values, which only {@link #move} may then change.
   *
   * @param noise {@link #noiseLength} normals, of the values' scale
   */
  public AreaPrior(Precision precision, double[] values, double[] noise) {
    this.precision = precision;
    this.values = values;
    graph = precision.field().graph();
    areas = precision.field().areas();
    boolean hidden = areas < graph.areas();
    nodes = hidden ? precision.withHidden(values, noise) : values;
    alongSum = hidden ? precision.nodesTimes(hiddenIndicator()) : new double[0];
    means = new double[hidden ? graph.pieces() : 0];
    sumSlopes = new double[means.length];
    sumCurvatures = new double[means.length];
    for (int node = 0; node < alongSum.length; node++) {
      sumSlopes[graph.pieceOf(node)] += alongSum[node] * nodes[node];
      sumCurvatures[graph.pieceOf(node)] += node < areas ? 0 : alongSum[node];
    }
  }

  public static int noiseLength(Field field) {
    return field.hidden() == 0 ? 0 : field.graph().areas();
  }

  private double[] hiddenIndicator() {
    double[] indicator = new double[graph.areas()];
    Arrays.fill(indicator, areas, indicator.length, 1);
    return indicator;
  }

  public double slope(int area) {
    if (means.length == 0) {
      return precision.times(area, nodes);
    }
    int piece = graph.pieceOf(area);
    double own = precision.times(area, nodes) + follow(area) * precision.times(areas + area, nodes);
    double ofSum = sumSlopes[piece] - means[piece] * sumCurvatures[piece];
    return own - means[piece] * overlap(area) - meanShift(area) * ofSum;
  }

  /** This depends on the field's parameter alone. */
  public double curvature(int area) {
    if (means.length == 0) {
      return precision.atNode(area);
    }
    double shift = meanShift(area);
    return precision.atNode(area)
        + follow(area) * precision.link(area)
        + shift * (shift * sumCurvatures[graph.pieceOf(area)] - 2 * overlap(area));
  }

  /** Adds to one of the values. */
  public void move(int area, double change) {
    values[area] += change;
    if (means.length > 0) {
      nodes[area] += change;
      nodes[areas + area] += follow(area) * change;
      means[graph.pieceOf(area)] += meanShift(area) * change;
      sumSlopes[graph.pieceOf(area)] += overlap(area) * change;
    }
  }

  /**
   * Returns the inner product, under the sparse matrix, of all its nodes and another's. Neither may
   * have moved.
   */
  public double product(AreaPrior other) {
    return Vectors.dot(nodes, precision.nodesTimes(other.nodes), nodes.length);
  }

  /** Returns how far an area's hidden node moves with it: as far as its own mean does. */
  private double follow(int area) {
    return -precision.link(area) / precision.atNode(areas + area);
  }

  private double meanShift(int area) {
    return 2 * follow(area) / graph.pieceSize(graph.pieceOf(area));
  }

  private double overlap(int area) {
    return alongSum[area] + follow(area) * alongSum[areas + area];
  }
}
