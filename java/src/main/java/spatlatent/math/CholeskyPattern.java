package spatlatent.math;

import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * The symbolic analysis of a sparse Cholesky factor: where its nonzeros lie, in compressed columns
 * with the diagonal first, and how they group into {@link Supernodes}. A sampler factors many
 * matrices with one pattern, so this is done once. Safe to share.
 *
 * <p>The nonzeros follow from the elimination tree: Liu (1990), "The role of elimination trees in
 * sparse factorization", SIAM Journal on Matrix Analysis and Applications 11.
 */
public final class CholeskyPattern {
  /** Receives one triangle of a symmetric matrix. An entry that comes twice is summed. */
  @FunctionalInterface
  public interface Entries {
    void put(int row, int column, double value);
  }

  final int size;
  final int[] order;
  final int[] starts;
  final int[] rows;

  /** Where each entry of the matrix goes in the factor. */
  final int[] slots;

  final Supernodes supernodes;
  final ShortColumns shortColumns;

  /** See {@link Work}. Each entry is gathered and scattered, and the products are vectorised. */
  final double factorWork;

  private final int[] rank;

  /**
   * Analyses a pattern.
   *
   * @param order the variables in their order of elimination
   * @param matrix lists the entries, in the sequence that every later matrix will use
   */
  public CholeskyPattern(int[] order, Consumer<Entries> matrix) {
    size = order.length;
    this.order = order;
    rank = new int[size];
    for (int i = 0; i < size; i++) {
      rank[order[i]] = i;
    }
    int[][] earlier = earlierNeighbours(matrix);
    starts = new int[size + 1];
    forEachEntry(earlier, (row, column) -> starts[column + 1]++);
    accumulate(starts);
    rows = new int[starts[size]];
    int[] next = starts.clone();
    forEachEntry(earlier, (row, column) -> rows[next[column]++] = row);
    slots = findSlots(matrix, Arrays.stream(earlier).mapToInt(list -> list.length).sum());
    supernodes = new Supernodes(starts, rows);
    shortColumns = new ShortColumns(supernodes, starts, rows);
    factorWork =
        IntStream.range(0, size)
            .mapToDouble(column -> starts[column + 1] - starts[column])
            .map(length -> 30 + length * (5 + length / 8))
            .sum();
  }

  double solveWork() {
    return rows.length + 5.0 * size;
  }

  private interface PairVisitor {
    void visit(int first, int second);
  }

  private static void accumulate(int[] counts) {
    for (int j = 1; j < counts.length; j++) {
      counts[j] = Math.addExact(counts[j], counts[j - 1]);
    }
  }

  /** Returns the columns of each row of the ordered matrix's lower triangle. */
  private int[][] earlierNeighbours(Consumer<Entries> matrix) {
    int[] counts = new int[size];
    matrix.accept((i, j, value) -> counts[Math.max(rank[i], rank[j])]++);
    int[][] columns = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    matrix.accept(
        (i, j, value) -> {
          int row = Math.max(rank[i], rank[j]);
          columns[row][--counts[row]] = Math.min(rank[i], rank[j]);
        });
    return columns;
  }

  /** Visits the factor's entries row by row, by following the elimination tree towards its root. */
  private void forEachEntry(int[][] earlier, PairVisitor visitor) {
    int[] parent = new int[size];
    int[] lastRow = new int[size];
    Arrays.fill(parent, -1);
    for (int row = 0; row < size; row++) {
      Workers.stopIfCancelled();
      lastRow[row] = row;
      visitor.visit(row, row);
      for (int start : earlier[row]) {
        for (int column = start; lastRow[column] != row; column = parent[column]) {
          lastRow[column] = row;
          parent[column] = parent[column] < 0 ? row : parent[column];
          visitor.visit(row, column);
        }
      }
    }
  }

  private int[] findSlots(Consumer<Entries> matrix, int count) {
    IntBuffer found = IntBuffer.allocate(count);
    matrix.accept(
        (i, j, value) -> {
          int column = Math.min(rank[i], rank[j]);
          int row = Math.max(rank[i], rank[j]);
          found.put(Arrays.binarySearch(rows, starts[column], starts[column + 1], row));
        });
    return found.array();
  }
}
