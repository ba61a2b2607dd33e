package spatlatent.cluster.mixtures;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.design.SamplingWeights;
import spatlatent.math.Runs;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.regression.Crossing;
import spatlatent.regression.DesignBlock;
import spatlatent.regression.RowUnits;

/** The covariates of the mixing weights, with consecutive equal rows merged into cells. */
public final class MixingDesign {
  /** One block of cells, with the total weight of the rows in each cell. */
  record Cells(DesignBlock design, double[] sizes) {}

  private final List<Cells> blocks = new ArrayList<>();
  private final int rows;
  private final double totalWeight;
  private final Crossing crossing;

  public MixingDesign(Table design, RowUnits units, SamplingWeights weights) {
    rows = units.rows();
    crossing = units.crossing();
    Runs cells = Runs.ifWorthwhile(rows, row -> units.differ(row, row - 1) || !design.repeats(row));
    double[] sizes = weights.totals(cells);
    totalWeight = Vectors.sum(sizes, 0, sizes.length);
    for (int from = 0; from < cells.count(); from += DesignBlock.CAPACITY) {
      int to = Math.min(cells.count(), from + DesignBlock.CAPACITY);
      int[] firstRows = IntStream.range(from, to).map(cells::start).toArray();
      blocks.add(
          new Cells(
              new DesignBlock(design, units, firstRows), Arrays.copyOfRange(sizes, from, to)));
    }
  }

  List<Cells> blocks() {
    return blocks;
  }

  public Crossing crossing() {
    return crossing;
  }

  double totalWeight() {
    return totalWeight;
  }

  public int rows() {
    return rows;
  }
}
