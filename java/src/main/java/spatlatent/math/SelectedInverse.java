package spatlatent.math;

import java.util.Arrays;
import spatlatent.threads.Workers;

/**
 * Computes the entries of a sparse matrix's inverse that lie on its Cholesky factor's pattern. They
 * include a field's marginal variances, which thus need no dense inverse. See Takahashi, Fagan and
 * Chin (1973), "Formation of a sparse bus impedance matrix and its application to short circuit
 * study", Proceedings of the 8th PICA Conference.
 *
 * <p>It goes down the tree of {@link Supernodes}, with a dense triangle for each one's front.
 */
final class SelectedInverse {
  private SelectedInverse() {}

  /** Returns the inverse's diagonal, in the variables' own order. */
  static double[] diagonal(CholeskyPattern pattern, double[] factor) {
    Supernodes tree = pattern.supernodes;
    double[] diagonal = new double[pattern.size];
    double[][][] inverses = new double[tree.count()][][];
    double[] weights = new double[tree.tallest];
    int[] waiting = new int[tree.count()];
    Arrays.stream(tree.parents)
        .filter(node -> node < tree.count())
        .forEach(node -> waiting[node]++);
    for (int k = tree.count() - 1; k >= 0; k--) {
      int node = tree.postorder[k];
      int parent = tree.parents[node];
      int height = tree.height(node);
      double[][] inverse = new double[height][];
      Arrays.setAll(inverse, i -> new double[i + 1]);
      if (parent < tree.count()) {
        inherit(inverses[parent], tree, node, inverse);
        inverses[parent] = --waiting[parent] > 0 ? inverses[parent] : null;
      }
      for (int row = height - tree.width(node); row < height; row++) {
        int column = tree.firsts[node] + height - 1 - row;
        int start = pattern.starts[column];
        for (int i = 0; i < row; i++) {
          weights[i] = -factor[start + row - i] / factor[start];
        }
        extend(inverse, row, weights);
        inverse[row][row] =
            1 / (factor[start] * factor[start]) + Vectors.dot(weights, inverse[row], row);
        diagonal[pattern.order[column]] = inverse[row][row];
      }
      inverses[node] = waiting[node] > 0 ? inverse : null;
    }
    return diagonal;
  }

  /**
   * Copies the entries among the rows below a supernode, all of which are in its parent's front.
   */
  private static void inherit(double[][] ofParent, Supernodes tree, int node, double[][] inverse) {
    int offset = tree.placeStarts[node];
    for (int i = 0; i < tree.height(node) - tree.width(node); i++) {
      double[] source = ofParent[tree.places[offset + i]];
      for (int j = 0; j <= i; j++) {
        inverse[i][j] = source[tree.places[offset + j]];
      }
    }
  }

  /** Sets a row, off the diagonal, to the symmetric matrix before it times the weights. */
  private static void extend(double[][] inverse, int row, double[] weights) {
    Workers.stopIfCancelled();
    for (int i = 0; i < row; i++) {
      inverse[row][i] = Vectors.dot(inverse[i], weights, i + 1);
      Vectors.addScaled(weights[i], inverse[i], inverse[row], i);
    }
  }
}
