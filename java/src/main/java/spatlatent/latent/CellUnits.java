package spatlatent.latent;

import java.util.Arrays;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/** The unit, such as the area or the group, of each cell in a block, and sums by those units. */
final class CellUnits {
  /** A loop over a shorter run of one unit spends its time starting, and mispredicting its end. */
  private static final int LEAST_MEAN_RUN = 16;

  private final int[] unitOfCell;
  private final Runs runs;
  private final boolean byRun;

  CellUnits(int[] unitOfCell) {
    this.unitOfCell = unitOfCell;
    runs = new Runs(unitOfCell.length, cell -> unitOfCell[cell] != unitOfCell[cell - 1]);
    byRun = unitOfCell.length >= LEAST_MEAN_RUN * runs.count();
  }

  int of(int cell) {
    return unitOfCell[cell];
  }

  /** Sets each cell to its unit's value. */
  void expand(double[] byUnit, double[] out) {
    if (byRun) {
      for (int run = 0; run < runs.count(); run++) {
        Arrays.fill(out, runs.start(run), runs.end(run), byUnit[of(runs.start(run))]);
      }
    } else {
      for (int cell = 0; cell < unitOfCell.length; cell++) {
        out[cell] = byUnit[unitOfCell[cell]];
      }
    }
  }

  /** Adds to each cell its unit's value. */
  void addEffects(double[] byUnit, double[] out) {
    Work.add(unitOfCell.length);
    if (byRun) {
      for (int run = 0; run < runs.count(); run++) {
        addToRange(byUnit[of(runs.start(run))], out, runs.start(run), runs.end(run));
      }
    } else {
      for (int cell = 0; cell < unitOfCell.length; cell++) {
        out[cell] += byUnit[unitOfCell[cell]];
      }
    }
  }

  private static void addToRange(double value, double[] out, int from, int to) {
    for (int cell = from; cell < to; cell++) {
      out[cell] += value;
    }
  }

  /** Adds the cells' values to their units' totals. */
  void addTotals(double[] values, double[] totals) {
    Work.add(unitOfCell.length);
    if (byRun) {
      for (int run = 0; run < runs.count(); run++) {
        totals[of(runs.start(run))] += Vectors.sum(values, runs.start(run), runs.end(run));
      }
    } else {
      addByCell(values, totals);
    }
  }

  /** Cells of one unit wait on each other's sums, so four distant ranges take turns. */
  private void addByCell(double[] values, double[] totals) {
    int quarter = unitOfCell.length / 4;
    for (int cell = 0; cell < quarter; cell++) {
      totals[unitOfCell[cell]] += values[cell];
      totals[unitOfCell[cell + quarter]] += values[cell + quarter];
      totals[unitOfCell[cell + 2 * quarter]] += values[cell + 2 * quarter];
      totals[unitOfCell[cell + 3 * quarter]] += values[cell + 3 * quarter];
    }
    for (int cell = 4 * quarter; cell < unitOfCell.length; cell++) {
      totals[unitOfCell[cell]] += values[cell];
    }
  }
}
