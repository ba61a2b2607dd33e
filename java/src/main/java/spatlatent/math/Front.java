package spatlatent.math;

import java.util.Arrays;
import spatlatent.threads.Workers;

/**
 * The dense lower triangle on which one of the {@link Supernodes} is eliminated, last row first.
 * Each row is an array of its own and every loop over it starts at zero, since the compiler
 * vectorises only loops whose arrays share an index.
 */
final class Front {
  /** The pivots that update a row while it is in the fastest cache. */
  private static final int BLOCK = 24;

  private final Supernodes tree;
  private final int[] starts;
  private final double[][] rows;
  private final double[] stack;

  Front(CholeskyPattern pattern) {
    tree = pattern.supernodes;
    starts = pattern.starts;
    rows = new double[tree.tallest][];
    Arrays.setAll(rows, i -> new double[i + 1]);
    stack = new double[tree.stackSize];
  }

  /** Finishes a supernode's columns, and tells whether each pivot was positive. */
  boolean eliminate(int node, double[] values) {
    load(node, values);
    for (int child = tree.firstChild[node]; child >= 0; child = tree.nextSibling[child]) {
      addUpdate(child);
    }
    boolean positive = factor(tree.width(node), tree.height(node));
    store(node, values);
    push(node);
    return positive;
  }

  /** Starts a supernode's front from its columns of the matrix. */
  private void load(int node, double[] values) {
    int height = tree.height(node);
    int below = height - tree.width(node);
    for (int i = 0; i < below; i++) {
      Arrays.fill(rows[i], 0);
    }
    for (int i = below; i < height; i++) {
      double[] row = rows[i];
      int last = starts[tree.firsts[node] + height - i] - 1;
      for (int j = 0; j < row.length; j++) {
        row[j] = values[last - j];
      }
    }
  }

  /** Adds the update that a child left on the stack. */
  private void addUpdate(int child) {
    int[] places = tree.places;
    int offset = tree.placeStarts[child];
    int count = tree.placeStarts[child + 1] - offset;
    int next = tree.stackStarts[child];
    for (int i = 0; i < count; i++) {
      double[] row = rows[places[offset + i]];
      for (int j = 0; j <= i; j++) {
        row[places[offset + j]] += stack[next + j];
      }
      next += i + 1;
    }
  }

  /** Turns the last rows into columns of the factor, unless a pivot is not positive. */
  private boolean factor(int width, int height) {
    for (int end = height; end > height - width; end -= BLOCK) {
      Workers.stopIfCancelled();
      int first = Math.max(height - width, end - BLOCK);
      for (int pivot = end - 1; pivot >= first; pivot--) {
        double[] row = rows[pivot];
        subtract(row, pivot + 1, end);
        Vectors.scale(1 / Math.sqrt(row[pivot]), row, row, row.length);
        if (!Double.isFinite(row[pivot])) {
          return false;
        }
      }
      for (int i = 0; i < first; i++) {
        subtract(rows[i], first, end);
      }
    }
    return true;
  }

  /** Writes the supernode's columns of the factor. */
  private void store(int node, double[] values) {
    int height = tree.height(node);
    for (int i = height - tree.width(node); i < height; i++) {
      double[] row = rows[i];
      int last = starts[tree.firsts[node] + height - i] - 1;
      for (int j = 0; j < row.length; j++) {
        values[last - j] = row[j];
      }
    }
  }

  /** Leaves the supernode's update on the stack. */
  private void push(int node) {
    int next = tree.stackStarts[node];
    int below = tree.height(node) - tree.width(node);
    for (int i = 0; i < below; i++) {
      System.arraycopy(rows[i], 0, stack, next, i + 1);
      next += i + 1;
    }
  }

  /** Subtracts from a row its part of the outer products of a range of finished rows. */
  private void subtract(double[] row, int from, int to) {
    int next = from;
    for (; next + 4 <= to; next += 4) {
      subtractFour(row, rows[next], rows[next + 1], rows[next + 2], rows[next + 3]);
    }
    if (next + 2 <= to) {
      subtractTwo(row, rows[next], rows[next + 1]);
      next += 2;
    }
    if (next < to) {
      Vectors.addScaled(-rows[next][row.length - 1], rows[next], row, row.length);
    }
  }

  private static void subtractTwo(double[] row, double[] a, double[] b) {
    double first = a[row.length - 1];
    double second = b[row.length - 1];
    for (int j = 0; j < row.length; j++) {
      row[j] -= first * a[j] + second * b[j];
    }
  }

  private static void subtractFour(double[] row, double[] a, double[] b, double[] c, double[] d) {
    double first = a[row.length - 1];
    double second = b[row.length - 1];
    double third = c[row.length - 1];
    double fourth = d[row.length - 1];
    for (int j = 0; j < row.length; j++) {
      row[j] -= (first * a[j] + second * b[j]) + (third * c[j] + fourth * d[j]);
    }
  }
}
