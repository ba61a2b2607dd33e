package spatlatent.field;

import spatlatent.graph.AreaGraph;
import spatlatent.math.Rng;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * One chain's working copy of a {@link Field}'s precision matrix, at one value of its parameter.
 */
public final class Precision {
  private final Field field;
  private final AreaGraph graph;
  private final double[] entries;
  private double parameter = Double.NaN;
  private double logDeterminant;

  public Precision(Field field) {
    this.field = field;
    graph = field.graph();
    entries = new double[graph.areas() + graph.edges()];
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
      logDeterminant = field.evaluate(wanted, entries);
      parameter = wanted;
    }
    return this;
  }

  public double logDeterminant() {
    return logDeterminant;
  }

  /** Returns minus the log of the field's geometric mean innovation. */
  public double logScale() {
    return logDeterminant / (2 * graph.areas());
  }

  public double diagonal(int area) {
    return entries[area];
  }

  public double onEdge(int edge) {
    return entries[graph.areas() + edge];
  }

  /** Returns one element of the sparse matrix times a vector. */
  public double times(int area, double[] values) {
    return entries[area] * values[area] + graph.neighbourSum(area, values, entries, graph.areas());
  }

  /** Returns the whole precision times a vector, with the prior of any pieces' means. */
  public double[] times(double[] values) {
    int areas = graph.areas();
    Work.add(3.0 * entries.length);
    double[] product = new double[areas];
    Vectors.multiply(entries, values, product, areas);
    for (int edge = 0; edge < graph.edges(); edge++) {
      product[graph.start(edge)] += entries[areas + edge] * values[graph.end(edge)];
      product[graph.end(edge)] += entries[areas + edge] * values[graph.start(edge)];
    }
    if (field.isIntrinsic() && graph.pieces() > 1) {
      double[] means = graph.pieceMeans(values);
      means[graph.largestPiece()] = 0;
      for (int area = 0; area < areas; area++) {
        product[area] += means[graph.pieceOf(area)] / graph.pieceSize(graph.pieceOf(area));
      }
    }
    return product;
  }

  /** Factors the sparse matrix plus a diagonal. */
  public void factorWith(double[] diagonal, SparseCholesky cholesky) {
    cholesky.factor(
        out ->
            graph.list(
                entries, (i, j, value) -> out.put(i, j, i == j ? value + diagonal[i] : value)));
  }

  /** Draws a field with this precision. */
  public double[] draw(Rng rng) {
    double[] values = new double[graph.areas()];
    new GmrfSampler(field).drawPrior(this, values, rng);
    return values;
  }
}
