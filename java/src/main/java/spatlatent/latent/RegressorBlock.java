package spatlatent.latent;

import java.util.Arrays;
import spatlatent.math.Runs;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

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

  public int size() {
    return size;
  }

  public double[] column(int term) {
    return columns[term];
  }

  /** Sets each cell's value of a predictor. */
  public void predict(LinearTerms predictor, double[] out) {
    Work.add(size * (1 + 0.3 * columns.length));
    if (predictor.hasField()) {
      expandByArea(predictor.areas(), out);
    } else {
      Arrays.fill(out, 0, size, 0);
    }
    if (predictor.hasGroups()) {
      groups.addEffects(predictor.groups(), out);
    }
    for (int term = 0; term < columns.length; term++) {
      Workers.stopIfCancelled();
      Vectors.addScaled(predictor.terms()[term], columns[term], out, size);
    }
  }

  /** Sets each cell to its area's value. */
  public void expandByArea(double[] byArea, double[] out) {
    areas.expand(byArea, out);
  }

  /** Adds to each cell its area's slope times its term less a centre. */
  public void addSlopes(double[] byArea, int term, double centre, double[] out) {
    double[] column = columns[term];
    for (int run = 0; run < areaRuns.count(); run++) {
      double slope = byArea[areaOfRun(run)];
      for (int cell = areaRuns.start(run); cell < areaRuns.end(run); cell++) {
        out[cell] += slope * (column[cell] - centre);
      }
    }
  }

  /** Adds the cells' values, times each covariate and by area: the transpose of predicting. */
  public void addTotals(double[] values, LinearTerms totals) {
    addTotals(values, columns.length, totals);
  }

  /** Adds those totals for only the first few covariates. */
  public void addTotals(double[] values, int terms, LinearTerms totals) {
    Work.add(size * (1 + 0.5 * terms));
    Vectors.addDots(values, columns, terms, totals.terms(), size);
    if (totals.hasField()) {
      addByArea(values, totals.areas());
    }
    if (totals.hasGroups()) {
      groups.addTotals(values, totals.groups());
    }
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

  int pairOfRun(int run) {
    return pairs.of(areaRuns.start(run));
  }

  public int areaOfRun(int run) {
    return areas.of(areaRuns.start(run));
  }
}
