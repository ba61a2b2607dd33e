package spatlatent.model.mixture.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.allocation.MixingRegressors;
import spatlatent.design.SamplingWeights;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.RowUnits;
import spatlatent.latent.Terms;
import spatlatent.math.NamedArrays;
import spatlatent.math.Runs;
import spatlatent.math.Table;
import spatlatent.observation.Censoring;
import spatlatent.observation.Family;
import spatlatent.observation.Limits;
import spatlatent.observation.Measurement;

/**
 * The rows, cut into blocks. Any order is correct, but the fast one sorts them by which outcomes
 * are missing or censored, then by area and covariates, so that equal rows fall into one cell.
 */
public final class MixtureData {
  private final int rows;
  private final double rowsPerArea;
  private final SamplingWeights weights;
  private final double[] centre;
  private final boolean hasIntercept;
  private final List<int[]> patterns = new ArrayList<>();
  private final List<Censoring> censorings = new ArrayList<>();
  private final Limits limits;
  private final List<Measurement> measurements;
  private final List<RowBlock> blocks = new ArrayList<>();
  private final MixingRegressors mixingRegressors;
  private final List<IndicatorTerm> indicators;

  /**
   * Reads the arrays "area", "outcomes", "means.regressors" and "mixing.regressors", and any
   * "weight", "group", {@link Limits} and {@link Measurement}s.
   */
  public MixtureData(NamedArrays arrays) {
    RowUnits units = RowUnits.from(arrays);
    rows = units.rows();
    rowsPerArea = rows / (double) IntStream.range(0, rows).map(units::area).distinct().count();
    Table outcomes = arrays.table("outcomes", rows);
    Table regressors = Terms.regressorsFrom(arrays.within("means"), rows);
    Table mixing = arrays.within("mixing").table("regressors", rows);
    weights = SamplingWeights.from(arrays, rows);
    mixingRegressors = new MixingRegressors(mixing, units, weights);
    indicators = IndicatorTerm.listFrom(arrays.within("means").table("regressors", rows), mixing);
    hasIntercept = Arrays.stream(regressors.values(), 0, rows).allMatch(value -> value == 1);
    centre = IntStream.range(0, outcomes.columns()).mapToDouble(j -> mean(outcomes, j)).toArray();
    limits = Limits.from(arrays, centre.length);
    measurements = Measurement.from(arrays, rows);
    Runs alike = new Runs(rows, row -> !outcomes.repeatsGaps(row) || !repeatsSides(outcomes, row));
    for (int run = 0; run < alike.count(); run++) {
      addPattern(outcomes, alike.start(run));
      for (int from = alike.start(run); from < alike.end(run); from += RegressorBlock.CAPACITY) {
        int[] range =
            IntStream.range(from, Math.min(alike.end(run), from + RegressorBlock.CAPACITY))
                .toArray();
        Runs cells =
            Runs.ifWorthwhile(
                range.length,
                i ->
                    units.differ(range[i], range[i - 1])
                        || !regressors.repeats(range[i])
                        || !mixing.repeats(range[i]));
        int[] firstRows =
            IntStream.range(0, cells.count()).map(c -> range[cells.start(c)]).toArray();
        double[][] centred = centred(outcomes.columnsOf(range));
        SamplingWeights own = weights.select(range);
        blocks.add(
            new RowBlock(
                range,
                run,
                centred,
                own,
                cells,
                new RegressorBlock(regressors, units, firstRows),
                new RegressorBlock(mixing, units, firstRows),
                CellMoments.total(centred, cells, own)));
      }
    }
  }

  private boolean repeatsSides(Table outcomes, int row) {
    for (int j = 0; j < centre.length; j++) {
      if (limits.side(j, outcomes.get(row, j)) != limits.side(j, outcomes.get(row - 1, j))
          || measurements.get(j).isInexact(row) != measurements.get(j).isInexact(row - 1)) {
        return false;
      }
    }
    return true;
  }

  private void addPattern(Table outcomes, int row) {
    patterns.add(limits.within(outcomes.row(row)));
    censorings.add(Censoring.of(outcomes.row(row), limits));
  }

  private static double mean(Table table, int column) {
    return Arrays.stream(table.values(), column * table.rows(), (column + 1) * table.rows())
        .filter(value -> !Double.isNaN(value))
        .average()
        .orElse(0);
  }

  private double[][] centred(double[][] columns) {
    for (int j = 0; j < columns.length; j++) {
      for (int i = 0; i < columns[j].length; i++) {
        columns[j][i] = Double.isNaN(columns[j][i]) ? 0 : limits.cut(j, columns[j][i]) - centre[j];
      }
    }
    return columns;
  }

  public int rows() {
    return rows;
  }

  /** Returns the mean over the areas that have any rows. */
  public double rowsPerArea() {
    return rowsPerArea;
  }

  public SamplingWeights weights() {
    return weights;
  }

  /** Tells whether the first term of the means is an intercept. */
  public boolean hasIntercept() {
    return hasIntercept;
  }

  /** Returns what was subtracted from each outcome, to avoid cancellation in its moments. */
  public double centre(int outcome) {
    return centre[outcome];
  }

  public List<Measurement> measurements() {
    return measurements;
  }

  public List<Family> families() {
    return measurements.stream().map(Measurement::family).toList();
  }

  public Limits limits() {
    return limits;
  }

  /** Returns the censored outcomes of each pattern. */
  public List<Censoring> censorings() {
    return censorings;
  }

  public Censoring censoring(RowBlock block) {
    return censorings.get(block.pattern());
  }

  /** Returns the outcomes of each pattern that are observed exactly. */
  public List<int[]> patterns() {
    return patterns;
  }

  public boolean isComplete(RowBlock block) {
    return patterns.get(block.pattern()).length == centre.length;
  }

  public List<RowBlock> blocks() {
    return blocks;
  }

  public List<IndicatorTerm> indicators() {
    return indicators;
  }

  public MixingRegressors mixingRegressors() {
    return mixingRegressors;
  }
}
