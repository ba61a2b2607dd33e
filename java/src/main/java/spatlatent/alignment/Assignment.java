package spatlatent.alignment;

import java.util.Arrays;

/**
 * The Hungarian method, which pairs two sets of components or factors in cubic time, where trying
 * every order would take factorial time. Kuhn (1955), "The Hungarian method for the assignment
 * problem", Naval Research Logistics Quarterly 2, 83-97.
 */
public final class Assignment {
  private final double[][] gain;
  private final double[] rowPrice;
  private final double[] columnPrice;
  private final int[] columnOfRow;
  private final int[] rowOfColumn;

  private Assignment(double[][] gain) {
    this.gain = gain;
    rowPrice = new double[gain.length];
    columnPrice = new double[gain.length];
    columnOfRow = new int[gain.length];
    rowOfColumn = new int[gain.length];
    Arrays.fill(columnOfRow, -1);
    Arrays.fill(rowOfColumn, -1);
  }

  /** Returns the column for each row that makes the total gain greatest. */
  public static int[] best(double[][] gain) {
    var assignment = new Assignment(gain);
    for (int row = 0; row < gain.length; row++) {
      assignment.add(row);
    }
    return assignment.columnOfRow;
  }

  /** Tells whether an assignment leaves everything in its place. */
  public static boolean isIdentity(int[] order) {
    for (int i = 0; i < order.length; i++) {
      if (order[i] != i) {
        return false;
      }
    }
    return true;
  }

  /** Matches one more row, along the cheapest path that ends in a free column. */
  private void add(int newRow) {
    int size = gain.length;
    double[] distance = new double[size];
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    int[] reachedFrom = new int[size];
    boolean[] visited = new boolean[size];
    int column = -1;
    double reached = 0;
    for (int row = newRow; row >= 0; row = rowOfColumn[column]) {
      column = -1;
      for (int j = 0; j < size; j++) {
        double through = reached - gain[row][j] - rowPrice[row] - columnPrice[j];
        if (!visited[j] && through < distance[j]) {
          distance[j] = through;
          reachedFrom[j] = row;
        }
        column = !visited[j] && (column < 0 || distance[j] < distance[column]) ? j : column;
      }
      visited[column] = true;
      reached = distance[column];
    }
    reprice(newRow, visited, distance, reached);
    while (column >= 0) {
      int row = reachedFrom[column];
      int freed = columnOfRow[row];
      rowOfColumn[column] = row;
      columnOfRow[row] = column;
      column = freed;
    }
  }

  private void reprice(int newRow, boolean[] visited, double[] distance, double reached) {
    rowPrice[newRow] += reached;
    for (int j = 0; j < visited.length; j++) {
      if (visited[j] && rowOfColumn[j] >= 0) {
        rowPrice[rowOfColumn[j]] += reached - distance[j];
        columnPrice[j] -= reached - distance[j];
      }
    }
  }
}
