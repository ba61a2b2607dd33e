package spatlatent.field;

import java.util.Arrays;
import java.util.Optional;
import spatlatent.graph.AreaGraph;
import spatlatent.math.CholeskyPattern.Entries;
import spatlatent.math.Rng;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * One chain's working copy of a {@link Field}'s precision Q, at one value of its parameter. Q is
 * that of the areas, with any hidden nodes integrated out. It is then dense and never formed; each
 * value costs one sparse factor, at its first use.
 */
public final class Precision {
  private final Field field;
  private final AreaGraph graph;
  private final int areas;
  private final double[] entries;
  private double parameter = Double.NaN;
  private double nodesLogDeterminant;

  // What hidden nodes need: the factor of their precision given the areas, and Q's diagonal.
  private Optional<NodeCholesky> hidden = Optional.empty();
  private boolean factored;
  private double hiddenLogDeterminant;
  private double[] denseDiagonal = new double[0];

  public Precision(Field field) {
    this.field = field;
    graph = field.graph();
    areas = field.areas();
    entries = new double[graph.areas() + graph.edges()];
  }

  Field field() {
    return field;
  }

  /** Moves to a logit of the parameter; see {@link ParameterRange}. */
  public Precision at(double logit) {
    return atValue(field.range().value(logit));
  }

  /** Moves to a value of the parameter, at no cost if it is there already. */
  public Precision atValue(double wanted) {
    if (wanted != parameter) {
      // A failure must not leave half-written entries under the old value.
      parameter = Double.NaN;
      factored = false;
      denseDiagonal = new double[0];
      nodesLogDeterminant = field.evaluate(wanted, entries);
      parameter = wanted;
    }
    return this;
  }

  public boolean isAt(double value) {
    return value == parameter;
  }

  public double logDeterminant() {
    return nodesLogDeterminant - hiddenLogDeterminant();
  }

  /** Returns minus the log of the field's geometric mean innovation. */
  public double logScale() {
    return logDeterminant() / (2 * areas);
  }

  /** Returns an area's precision given all the others. */
  public double diagonal(int area) {
    if (!hasHidden()) {
      return entries[area];
    }
    if (denseDiagonal.length == 0) {
      double[] variances = hiddenFactor().variances();
      denseDiagonal = new double[areas];
      Arrays.setAll(denseDiagonal, i -> entries[i] - link(i) * link(i) * variances[areas + i]);
    }
    return denseDiagonal[area];
  }

  /** Returns Q times a vector, with the prior of any pieces' means. */
  public double[] times(double[] values) {
    if (hasHidden()) {
      return Arrays.copyOf(nodesTimes(withHidden(values, new double[graph.areas()])), areas);
    }
    double[] product = nodesTimes(values);
    if (field.isIntrinsic() && graph.pieces() > 1) {
      double[] means = graph.pieceMeans(values);
      means[graph.largestPiece()] = 0;
      for (int area = 0; area < areas; area++) {
        product[area] += means[graph.pieceOf(area)] / graph.pieceSize(graph.pieceOf(area));
      }
    }
    return product;
  }

  /** Returns the precision of all the nodes times a vector of them. */
  public double[] timesNodes(double[] nodes) {
    return hasHidden() ? nodesTimes(nodes) : times(nodes);
  }

  public double nodesLogDeterminant() {
    return nodesLogDeterminant;
  }

  /** Returns how many normals {@link #hiddenGiven} needs. */
  public static int hiddenNoiseLength(int hidden) {
    return 3 * hidden;
  }

  /**
   * Draws any hidden nodes given the areas' values, from normals of their scale. An island's is not
   * held at zero here, but follows its own prior.
   */
  public double[] hiddenGiven(double[] values, double[] noise) {
    if (!hasHidden()) {
      return new double[0];
    }
    double[] drawn = Arrays.copyOfRange(withHidden(values, noise), areas, 2 * areas);
    for (int area = 0; area < areas; area++) {
      drawn[area] += graph.degree(areas + area) == 0 ? noise[2 * areas + area] : 0;
    }
    return drawn;
  }

  /** Draws a field with this precision. */
  public double[] draw(Rng rng) {
    double[] values = new double[areas];
    new GmrfSampler(field).drawPrior(this, values, rng);
    return values;
  }

  /** Prepares to move single areas of some live values, whose precision is Q / deviation^2. */
  public AreaPrior byArea(double[] values, double deviation, Rng rng) {
    double[] noise = rng.normals(AreaPrior.noiseLength(field));
    Vectors.scale(deviation, noise, noise, noise.length);
    return new AreaPrior(this, values, noise);
  }

  /** Lists the sparse matrix on all the nodes: its diagonal, and then its edges. */
  public void list(Entries out) {
    graph.list(entries, out);
  }

  /** Returns one element of the sparse matrix times a vector of all the nodes. */
  public double times(int node, double[] nodes) {
    return entries[node] * nodes[node] + graph.neighbourSum(node, nodes, entries, graph.areas());
  }

  /** Returns the log determinant of any hidden nodes' precision given the areas. */
  public double hiddenLogDeterminant() {
    if (hasHidden()) {
      hiddenFactor();
    }
    return hiddenLogDeterminant;
  }

  /** Factors the sparse matrix plus a diagonal. */
  public void factorWith(double[] diagonal, SparseCholesky cholesky) {
    cholesky.factor(
        out -> list((i, j, value) -> out.put(i, j, i == j ? value + diagonal[i] : value)));
  }

  double atNode(int node) {
    return entries[node];
  }

  /** Returns the entry between an area and its hidden node. */
  double link(int area) {
    return entries[graph.areas() + area];
  }

  double[] nodesTimes(double[] nodes) {
    int count = graph.areas();
    Work.add(3.0 * entries.length);
    double[] product = new double[count];
    Vectors.multiply(entries, nodes, product, count);
    for (int edge = 0; edge < graph.edges(); edge++) {
      product[graph.start(edge)] += entries[count + edge] * nodes[graph.end(edge)];
      product[graph.end(edge)] += entries[count + edge] * nodes[graph.start(edge)];
    }
    return product;
  }

  /** Returns all the nodes, with the hidden ones at their mean plus some whitened noise. */
  double[] withHidden(double[] values, double[] noise) {
    double[] nodes = new double[graph.areas()];
    for (int area = 0; area < areas; area++) {
      nodes[areas + area] = -link(area) * values[area];
    }
    hiddenFactor().forward(nodes);
    Vectors.addScaled(1, noise, nodes, nodes.length);
    hiddenFactor().backward(nodes);
    System.arraycopy(values, 0, nodes, 0, areas);
    return nodes;
  }

  private boolean hasHidden() {
    return areas < graph.areas();
  }

  /** The areas stay in it as independent nodes, so that it shares the whole graph's pattern. */
  private NodeCholesky hiddenFactor() {
    if (hidden.isEmpty()) {
      hidden = Optional.of(new NodeCholesky(field));
    }
    if (!factored) {
      hidden
          .get()
          .factor(
              out ->
                  list(
                      (i, j, value) ->
                          out.put(i, j, Math.min(i, j) >= areas ? value : i == j ? 1 : 0)));
      hiddenLogDeterminant = hidden.get().logDeterminant();
      factored = true;
    }
    return hidden.get();
  }
}
