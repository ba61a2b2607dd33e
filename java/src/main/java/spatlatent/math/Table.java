package spatlatent.math;

import java.util.stream.IntStream;

/** A matrix stored column by column, as R stores it; NaN marks a missing value. */
public record Table(double[] values, int rows) {

  public int columns() {
    return values.length / rows;
  }

  public double get(int row, int column) {
    return values[column * rows + row];
  }

  public double[] row(int row) {
    return IntStream.range(0, columns()).mapToDouble(column -> get(row, column)).toArray();
  }

  /** Returns the indices of a row's values that are not missing. */
  public int[] observed(int row) {
    return IntStream.range(0, columns()).filter(j -> !Double.isNaN(get(row, j))).toArray();
  }

  /** Tells whether a row equals the one before it. */
  public boolean repeats(int row) {
    for (int j = columns() - 1; j >= 0; j--) {
      if (get(row, j) != get(row - 1, j)) {
        return false;
      }
    }
    return true;
  }

  /** Tells whether a row lacks the same values as the one before it. */
  public boolean repeatsGaps(int row) {
    for (int j = columns() - 1; j >= 0; j--) {
      if (Double.isNaN(get(row, j)) != Double.isNaN(get(row - 1, j))) {
        return false;
      }
    }
    return true;
  }

  /** Returns the given rows, indexed by column and then row. */
  public double[][] columnsOf(int[] selected) {
    double[][] out = new double[columns()][selected.length];
    for (int j = 0; j < out.length; j++) {
      for (int i = 0; i < selected.length; i++) {
        out[j][i] = get(selected[i], j);
      }
    }
    return out;
  }

  /** Returns the table of the given rows. */
  public Table select(int[] selected) {
    return new Table(Vectors.concatenate(columnsOf(selected)), selected.length);
  }
}
