package spatlatent.allocation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.design.SamplingWeights;
import spatlatent.latent.Crossing;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.RowUnits;
import spatlatent.math.Runs;
import spatlatent.math.Table;
import spatlatent.math.Vectors;

/** The covariates of the mixing weights, with consecutive equal rows merged into cells. */
public final class MixingRegressors {
  /** One block of cells, with the total weight of the rows in each cell. */
  record Cells(RegressorBlock regressors, double[] sizes) {}

  private final List<Cells> blocks = new ArrayList<>();
  private final int rows;
  private final double totalWeight;
  private final Crossing crossing;

  public MixingRegressors(Table regressors, RowUnits units, SamplingWeights weights) {
    rows = units.rows();
    crossing = units.crossing();
    Runs cells =
        Runs.ifWorthwhile(rows, row -> units.differ(row, row - 1) || !regressors.repeats(row));
    double[] sizes = weights.totals(cells);
    totalWeight = Vectors.sum(sizes, 0, sizes.length);
    for (int from = 0; from < cells.count(); from += RegressorBlock.CAPACITY) {
      int to = Math.min(cells.count(), from + RegressorBlock.CAPACITY);
      int[] firstRows = IntStream.range(from, to).map(cells::start).toArray();
      blocks.add(
          new Cells(
              new RegressorBlock(regressors, units, firstRows),
              Arrays.copyOfRange(sizes, from, to)));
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

  /** Tells whether the first regressor is 1 in every row. */
  public boolean hasIntercept() {
    return blocks().stream()
        .allMatch(
            cells ->
                Arrays.stream(cells.regressors().column(0), 0, cells.sizes().length)
                    .allMatch(value -> value == 1));
  }
}
