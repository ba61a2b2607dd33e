package spatlatent.graph;

import java.util.Arrays;
import java.util.PriorityQueue;
import spatlatent.math.Trees;
import spatlatent.threads.Workers;

/**
 * A minimum degree ordering, which keeps the Cholesky factor of a precision on a map sparse. EJML
 * has no such ordering. See Tinney and Walker (1967), "Direct solutions of sparse network equations
 * by optimally ordered triangular factorization", Proceedings of the IEEE 55.
 *
 * <p>Vertices with the same neighbours are eliminated together, which is the mass elimination of
 * George and Liu (1989), "The evolution of the minimum degree ordering algorithm", SIAM Review 31.
 * The next vertex is chosen not by its degree but by its approximate mean local fill, which nearly
 * halves the work of factoring a large map: Rothberg and Eisenstat (1998), "Node selection
 * strategies for bottom-up sparse matrix ordering", SIAM Journal on Matrix Analysis and
 * Applications 19. A final postorder adds no fill, and puts the columns that work together side by
 * side in memory.
 */
final class MinimumDegree {
  private static final int[] NONE = new int[0];

  private MinimumDegree() {}

  /** Returns the vertices in their order of elimination; consumes the neighbour lists. */
  static int[] order(int[][] neighbours) {
    int size = neighbours.length;
    var queue = new PriorityQueue<Long>();
    long[] keys = new long[size];
    for (int vertex = 0; vertex < size; vertex++) {
      Arrays.sort(neighbours[vertex]);
      keys[vertex] = key(vertex, neighbours[vertex].length, 0, 1);
      queue.add(keys[vertex]);
    }
    int[] order = new int[size];
    boolean[] eliminated = new boolean[size];
    int[] buffer = new int[size];
    int done = 0;
    while (done < size) {
      Workers.stopIfCancelled();
      long key = queue.remove();
      int vertex = (int) key;
      // Outdated entries are skipped here, which is cheaper than removing them from the queue.
      if (eliminated[vertex] || key != keys[vertex]) {
        continue;
      }
      int first = done;
      int[] clique = neighbours[vertex];
      eliminated[vertex] = true;
      order[done++] = vertex;
      for (int other : clique) {
        if (isTwin(other, vertex, neighbours)) {
          eliminated[other] = true;
          order[done++] = other;
        }
      }
      int[] left = union(clique, NONE, vertex, eliminated, buffer);
      for (int other : left) {
        neighbours[other] = union(neighbours[other], left, other, eliminated, buffer);
      }
      int[] twins = countTwins(left, neighbours);
      for (int i = 0; i < left.length; i++) {
        int other = left[i];
        int outside = neighbours[other].length + 1 - twins[i];
        keys[other] = key(other, outside, left.length - twins[i], twins[i]);
        queue.add(keys[other]);
      }
      for (int i = first; i < done - 1; i++) {
        neighbours[order[i]] = new int[] {order[i + 1]};
      }
      neighbours[order[done - 1]] = left;
    }
    return postorder(order, neighbours);
  }

  /** Tells whether two neighbours have the same other neighbours. */
  private static boolean isTwin(int other, int vertex, int[][] neighbours) {
    int[] a = neighbours[other];
    int[] b = neighbours[vertex];
    boolean same = a.length == b.length;
    for (int i = 0, j = 0; same && i < a.length && j < b.length; ) {
      if (a[i] == vertex) {
        i++;
      } else if (b[j] == other) {
        j++;
      } else {
        same = a[i++] == b[j++];
      }
    }
    return same;
  }

  /**
   * Reorders so that each subtree of the elimination tree is consecutive. A vertex's parent is the
   * first to be eliminated of the neighbours that it had left.
   */
  private static int[] postorder(int[] order, int[][] later) {
    int size = order.length;
    int[] rank = new int[size];
    for (int i = 0; i < size; i++) {
      rank[order[i]] = i;
    }
    int[] parents = new int[size];
    for (int i = 0; i < size; i++) {
      parents[i] = size;
      for (int other : later[order[i]]) {
        parents[i] = Math.min(parents[i], rank[other]);
      }
    }
    return Arrays.stream(Trees.postorder(parents)).map(i -> order[i]).toArray();
  }

  /**
   * Packs a score above a vertex. The score is the fill among its neighbours, but for those known
   * to form a clique, over the root of the number of its twins. The bits of positive floats sort as
   * the floats do.
   */
  private static long key(int vertex, double neighbours, double inClique, int twins) {
    double fill = neighbours * neighbours - inClique * inClique;
    float score = (float) (fill / Math.sqrt(twins));
    return ((long) Float.floatToIntBits(score) << Integer.SIZE) | vertex;
  }

  /** Counts each vertex's twins, itself included, by a hash. A collision only spoils a score. */
  private static int[] countTwins(int[] clique, int[][] neighbours) {
    long[] hashes = new long[clique.length];
    for (int i = 0; i < clique.length; i++) {
      hashes[i] = ((long) neighbours[clique[i]].length << Integer.SIZE) + clique[i];
      for (int other : neighbours[clique[i]]) {
        hashes[i] += other;
      }
    }
    int[] counts = new int[clique.length];
    for (int i = 0; i < clique.length; i++) {
      for (long hash : hashes) {
        counts[i] += hash == hashes[i] ? 1 : 0;
      }
    }
    return counts;
  }

  /** Merges two sorted lists, leaving out one vertex and all that are eliminated. */
  private static int[] union(int[] a, int[] b, int omitted, boolean[] eliminated, int[] buffer) {
    int i = 0;
    int j = 0;
    int length = 0;
    while (i < a.length || j < b.length) {
      int left = i < a.length ? a[i] : Integer.MAX_VALUE;
      int right = j < b.length ? b[j] : Integer.MAX_VALUE;
      int next = Math.min(left, right);
      i += left == next ? 1 : 0;
      j += right == next ? 1 : 0;
      if (next != omitted && !eliminated[next]) {
        buffer[length++] = next;
      }
    }
    return Arrays.copyOf(buffer, length);
  }
}
