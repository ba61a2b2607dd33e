package spatlatent.latent;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.Runs;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * The covariates and areas of a few hundred cells, a cell being rows that share a predictor. Each
 * column has its own short array, so that loops over it vectorise and stay in cache.
 */
public final class RegressorBlock {
  /** The most cells, or rows, in any block. A column is then 8 KB, so that several fit in cache. */
  public static final int CAPACITY = 1024;

  private final int size;
  private final double[][] columns;
  private final Runs areaRuns;
  private final CellUnits areas;
  private final CellUnits groups;
  private final CellUnits pairs;

  /** Takes the given rows of the regressors, one for each cell. */
  public RegressorBlock(Table regressors, RowUnits units, int[] rows) {
    size = rows.length;
    columns = regressors.columnsOf(rows);
    areaRuns = new Runs(size, cell -> units.differ(rows[cell], rows[cell - 1]));
    areas = new CellUnits(Arrays.stream(rows).map(units::area).toArray());
    groups = new CellUnits(Arrays.stream(rows).map(units::group).toArray());
    pairs = new CellUnits(Arrays.stream(rows).map(units::pair).toArray());
  }

  /** Cuts all the rows into blocks, with a cell for each. */
  public static List<RegressorBlock> listOf(Table regressors, RowUnits units) {
    return ranges(units.rows()).stream()
        .map(rows -> new RegressorBlock(regressors, units, rows))
        .toList();
  }

  /** Returns the rows of each of those blocks. */
  public static List<int[]> ranges(int rows) {
    return IntStream.iterate(0, first -> first < rows, first -> first + CAPACITY)
        .mapToObj(first -> IntStream.range(first, Math.min(rows, first + CAPACITY)).toArray())
        .toList();
  }

  public int size() {
    return size;
  }

  public double[] column(int term) {
    return columns[term];
  }

  /** Returns the cells' groups, or else their areas. */
  CellUnits units(boolean byGroup) {
    return byGroup ? groups : areas;
  }

  /** Sets each cell to its area's value. */
  public void expandByArea(double[] byArea, double[] out) {
    areas.expand(byArea, out);
  }

  /** Adds the inner products of the cells' values with each of the first few regressors. */
  void addProducts(double[] values, int count, double[] totals) {
    Work.add(0.5 * count * size);
    Vectors.addDots(values, columns, count, totals, size);
  }

  /** Adds the cells' values to their areas' totals. */
  public void addByArea(double[] values, double[] totals) {
    areas.addTotals(values, totals);
  }

  /** Adds the cells' values to the totals of their pairs in the {@link Crossing}. */
  public void addByPair(double[] values, double[] totals) {
    pairs.addTotals(values, totals);
  }

  /** Returns the runs of cells that share an area and any group. */
  public Runs areaRuns() {
    return areaRuns;
  }

  int pairOf(int cell) {
    return pairs.of(cell);
  }

  int pairOfRun(int run) {
    return pairs.of(areaRuns.start(run));
  }

  public int areaOfRun(int run) {
    return areas.of(areaRuns.start(run));
  }
}
