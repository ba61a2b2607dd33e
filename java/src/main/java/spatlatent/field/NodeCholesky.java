package spatlatent.field;

import java.util.Arrays;
import java.util.function.Consumer;
import spatlatent.graph.AreaGraph;
import spatlatent.math.CholeskyPattern.Entries;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * The factor of a matrix on a field's nodes, within the zero sums of any hidden ones. Whitened,
 * each piece's sum is one direction on that piece's own nodes, so one pass projects out them all.
 * That is the conditioning by kriging of Rue and Held (2005), Gaussian Markov Random Fields.
 */
final class NodeCholesky {
  /**
   * A piece without data is singular along the sum that is projected out. This share more on the
   * hidden diagonal, a little above rounding error, lets it be factored.
   */
  private static final double JITTER = 1e-13;

  private final AreaGraph graph;
  private final int areas;
  private final SparseCholesky cholesky;

  /** By whitened position, the piece; and the forbidden directions, each of length 1. */
  private final int[] pieces;

  private final double[] forbidden;
  private double logForbidden;

  NodeCholesky(Field field) {
    graph = field.graph();
    areas = field.areas();
    cholesky = new SparseCholesky(graph.choleskyPattern());
    pieces =
        field.hidden() == 0
            ? new int[0]
            : Arrays.stream(graph.eliminationOrder()).map(graph::pieceOf).toArray();
    forbidden = new double[pieces.length];
  }

  /** Factors a matrix that is listed as {@link AreaGraph#list} does. */
  void factor(Consumer<Entries> matrix) {
    if (pieces.length == 0) {
      cholesky.factor(matrix);
      return;
    }
    cholesky.factor(
        out ->
            matrix.accept(
                (i, j, value) ->
                    out.put(i, j, i == j && i >= areas ? value * (1 + JITTER) : value)));
    Arrays.fill(forbidden, 0, areas, 0);
    Arrays.fill(forbidden, areas, forbidden.length, 1);
    cholesky.forward(forbidden, forbidden);
    double[] lengths = overlaps(forbidden);
    logForbidden = 0;
    for (int piece = 0; piece < lengths.length; piece++) {
      logForbidden += Math.log(2 * lengths[piece] / graph.pieceSize(piece));
      lengths[piece] = Math.sqrt(lengths[piece]);
    }
    for (int i = 0; i < pieces.length; i++) {
      forbidden[i] /= lengths[pieces[i]];
    }
  }

  double logDeterminant() {
    return cholesky.logDeterminant() + logForbidden;
  }

  /** Whitens a vector of the nodes, in place. */
  void forward(double[] values) {
    cholesky.forward(values, values);
    project(values);
  }

  /** The transpose of that. */
  void backward(double[] values) {
    project(values);
    cholesky.backward(values, values);
  }

  /** Returns the diagonal of the inverse. */
  double[] variances() {
    double[] variances = cholesky.inverseDiagonal();
    double[] along = new double[forbidden.length];
    cholesky.backward(forbidden, along);
    Vectors.addProduct(-1, along, along, variances, along.length);
    return variances;
  }

  /** Takes from a whitened vector what would break a zero sum. */
  void project(double[] values) {
    if (pieces.length > 0) {
      double[] overlaps = overlaps(values);
      for (int i = 0; i < pieces.length; i++) {
        values[i] -= overlaps[pieces[i]] * forbidden[i];
      }
    }
  }

  private double[] overlaps(double[] values) {
    Work.add(3.0 * pieces.length);
    double[] sums = new double[graph.pieces()];
    for (int i = 0; i < pieces.length; i++) {
      sums[pieces[i]] += forbidden[i] * values[i];
    }
    return sums;
  }
}
