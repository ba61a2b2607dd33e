package spatlatent.regression;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.math.Runs;
import spatlatent.math.Table;
import spatlatent.math.Vectors;

/**
 * The covariates and areas of a few hundred cells, a cell being rows that share a predictor. Each
 * column has its own short array, so that loops over it vectorise and stay in cache.
 */
public final class DesignBlock {
  /** The most cells, or rows, in any block. A column is then 8 KB, so that several fit in cache. */
  public static final int CAPACITY = 1024;

  private final int size;
  private final double[][] columns;
  private final Runs areaRuns;
  private final int[] areaOfRun;
  private final int[] groupOfRun;
  private final int[] pairOfRun;

  /** Takes the given rows of a design, one for each cell. */
  public DesignBlock(Table design, RowUnits units, int[] rows) {
    size = rows.length;
    columns = design.columnsOf(rows);
    areaRuns = new Runs(size, cell -> units.differ(rows[cell], rows[cell - 1]));
    int[] firstRows =
        IntStream.range(0, areaRuns.count()).map(run -> rows[areaRuns.start(run)]).toArray();
    areaOfRun = Arrays.stream(firstRows).map(units::area).toArray();
    groupOfRun = Arrays.stream(firstRows).map(units::group).toArray();
    pairOfRun = Arrays.stream(firstRows).map(units::pair).toArray();
  }

  public int size() {
    return size;
  }

  public double[] column(int term) {
    return columns[term];
  }

  /** Sets each cell's value of a predictor. */
  public void predict(LinearTerms predictor, double[] out) {
    if (predictor.hasGroups()) {
      for (int run = 0; run < areaOfRun.length; run++) {
        double own = predictor.hasField() ? predictor.areas()[areaOfRun[run]] : 0;
        Arrays.fill(
            out, areaRuns.start(run), areaRuns.end(run), own + predictor.groups()[groupOfRun[run]]);
      }
    } else if (predictor.hasField()) {
      expandByArea(predictor.areas(), out);
    } else {
      Arrays.fill(out, 0, size, 0);
    }
    for (int term = 0; term < columns.length; term++) {
      Vectors.addScaled(predictor.terms()[term], columns[term], out, size);
    }
  }

  /** Sets each cell to its area's value. */
  public void expandByArea(double[] byArea, double[] out) {
    for (int run = 0; run < areaOfRun.length; run++) {
      Arrays.fill(out, areaRuns.start(run), areaRuns.end(run), byArea[areaOfRun[run]]);
    }
  }

  /** Adds to each cell its area's slope times its term less a centre. */
  public void addSlopes(double[] byArea, int term, double centre, double[] out) {
    double[] column = columns[term];
    for (int run = 0; run < areaOfRun.length; run++) {
      double slope = byArea[areaOfRun[run]];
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
    Vectors.addDots(values, columns, terms, totals.terms(), size);
    if (totals.hasField()) {
      addByArea(values, totals.areas());
    }
    if (totals.hasGroups()) {
      addByUnit(values, groupOfRun, totals.groups());
    }
  }

  /** Adds the cells' values to their areas' totals. */
  public void addByArea(double[] values, double[] totals) {
    addByUnit(values, areaOfRun, totals);
  }

  /** Adds the cells' values to the totals of their pairs in the {@link Crossing}. */
  public void addByPair(double[] values, double[] totals) {
    addByUnit(values, pairOfRun, totals);
  }

  private void addByUnit(double[] values, int[] unitOfRun, double[] totals) {
    for (int run = 0; run < unitOfRun.length; run++) {
      totals[unitOfRun[run]] += Vectors.sum(values, areaRuns.start(run), areaRuns.end(run));
    }
  }

  /** Returns the runs of cells that share an area and any group. */
  public Runs areaRuns() {
    return areaRuns;
  }

  int pairOfRun(int run) {
    return pairOfRun[run];
  }

  public int areaOfRun(int run) {
    return areaOfRun[run];
  }
}
