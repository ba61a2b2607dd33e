package spatlatent.model.survey.data;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import spatlatent.allocation.MixingRegressors;
import spatlatent.design.SamplingWeights;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.RowUnits;
import spatlatent.latent.TermValues;
import spatlatent.math.NamedArrays;
import spatlatent.math.Runs;
import spatlatent.math.Table;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;

/**
 * The answers to a survey. Consecutive rows that agree in their answers, covariates, area and group
 * are merged into one pattern. Safe to share.
 */
public final class SurveyData {
  /** A missing answer to a categorical item. */
  public static final int MISSING = -1;

  /** Indexed by pattern and item: a level from 0, or a standardised number; NaN if missing. */
  private final double[][] answers;

  /**
   * The categorical ones again, by item and pattern, since passes read one item of all patterns.
   */
  private final byte[][] levels;

  private final Runs patterns;
  private final double[] sizes;
  private final int[] contexts;
  private final List<RegressorBlock> blocks;
  private final List<RegressorBlock> traitBlocks;
  private final MixingRegressors mixingRegressors;
  private final ItemGroups groups;
  private final DifGroups difGroups;
  private final SurveyCovariates regressors;
  private final RowUnits units;
  private final Table rowAnswers;
  private final SamplingWeights weights;
  private final SurveyPrior prior;

  /**
   * Reads each row's {@link RowUnits}, "answers" and {@link SurveyCovariates}, and any "weight".
   */
  public static SurveyData from(SurveyPrior prior, NamedArrays arrays) {
    RowUnits units = RowUnits.from(arrays);
    return new SurveyData(
        prior,
        arrays.table("answers", units.rows()),
        SurveyCovariates.from(arrays, units.rows()),
        units,
        SamplingWeights.from(arrays, units.rows()));
  }

  private SurveyData(
      SurveyPrior prior,
      Table rowAnswers,
      SurveyCovariates regressors,
      RowUnits units,
      SamplingWeights weights) {
    this.weights = weights;
    this.prior = prior;
    this.rowAnswers = rowAnswers;
    this.regressors = regressors;
    this.units = units;
    patterns =
        new Runs(
            units.rows(),
            row ->
                units.differ(row, row - 1)
                    || !regressors.repeats(row)
                    || !Arrays.equals(rowAnswers.row(row), rowAnswers.row(row - 1)));
    sizes = weights.totals(patterns);
    answers = new double[patterns.count()][];
    Arrays.setAll(answers, pattern -> rowAnswers.row(patterns.start(pattern)));
    levels = new byte[prior.items().size()][];
    prior.categoricalItems().forEach(item -> levels[item.index()] = levelsOf(item));
    for (Item item : prior.numericItems()) {
      for (double[] own : answers) {
        own[item.index()] -= prior.centres()[item.firstDim()];
        own[item.index()] /= prior.scales()[item.firstDim()];
      }
    }
    blocks = blocksOf(regressors.mixing());
    traitBlocks = prior.traits().isPresent() ? blocksOf(regressors.trait()) : List.of();
    difGroups = new DifGroups(regressors.dif().select(firstRows()));
    contexts = new int[patterns.count()];
    for (int pattern = 1; pattern < contexts.length; pattern++) {
      contexts[pattern] = contexts[pattern - 1] + (repeatsContext(patterns.start(pattern)) ? 0 : 1);
    }
    mixingRegressors = new MixingRegressors(regressors.mixing(), units, weights);
    groups = new ItemGroups(prior.categoricalItems(), patterns.count(), this::level);
  }

  private List<RegressorBlock> blocksOf(Table table) {
    return RegressorBlock.ranges(patterns.count()).stream()
        .map(
            own ->
                new RegressorBlock(table, units, Arrays.stream(own).map(patterns::start).toArray()))
        .toList();
  }

  private byte[] levelsOf(Item item) {
    byte[] own = new byte[answers.length];
    for (int pattern = 0; pattern < own.length; pattern++) {
      own[pattern] = (byte) (Double.isNaN(value(pattern, item)) ? MISSING : value(pattern, item));
    }
    return own;
  }

  private boolean repeatsContext(int row) {
    return !units.differ(row, row - 1)
        && regressors.repeats(row)
        && prior.numericItems().stream()
            .allMatch(
                item ->
                    Double.compare(
                            rowAnswers.get(row, item.index()),
                            rowAnswers.get(row - 1, item.index()))
                        == 0);
  }

  /**
   * Returns a number that consecutive patterns share if they differ only in categorical answers.
   */
  public int context(int pattern) {
    return contexts[pattern];
  }

  /** Returns the data of at most this many evenly spaced rows. */
  public SurveyData thinned(int most) {
    if (rows() <= most) {
      return this;
    }
    int[] kept = evenlySpacedRows(most);
    return new SurveyData(
        prior,
        rowAnswers.select(kept),
        regressors.select(kept),
        units.select(kept),
        weights.select(kept));
  }

  public int[] evenlySpacedRows(int count) {
    return IntStream.range(0, count).map(i -> (int) ((i + 0.5) * rows() / count)).toArray();
  }

  public int rows() {
    return units.rows();
  }

  public int patterns() {
    return sizes.length;
  }

  public RowUnits unitsOfPatterns() {
    return units.select(firstRows());
  }

  public Table regressorsOfPatterns() {
    return regressors.mixing().select(firstRows());
  }

  private int[] firstRows() {
    return IntStream.range(0, patterns()).map(patterns::start).toArray();
  }

  /** Returns the rows of each pattern. */
  public Runs rowsOfPatterns() {
    return patterns;
  }

  /**
   * Returns the log of the product of the scales that a pattern's numeric answers were divided by.
   */
  public double logScale(int pattern) {
    double sum = 0;
    for (Item item : prior.items()) {
      if (item.isNumeric() && !Double.isNaN(value(pattern, item))) {
        sum += Math.log(prior.scales()[item.firstDim()]);
      }
    }
    return sum;
  }

  /** Returns each row's pattern. */
  public int[] patternOfRows() {
    return IntStream.range(0, patterns())
        .flatMap(
            pattern ->
                IntStream.range(patterns.start(pattern), patterns.end(pattern)).map(row -> pattern))
        .toArray();
  }

  public SamplingWeights weights() {
    return weights;
  }

  public boolean isWeighted() {
    return weights.unequal();
  }

  /**
   * Returns the total weight of a pattern's rows, which without sampling weights is their number.
   */
  public double size(int pattern) {
    return sizes[pattern];
  }

  /** Returns the whole number of rows that stands in for that size where each needs a label. */
  public int copies(int pattern) {
    return (int) Math.max(1, Math.round(sizes[pattern]));
  }

  public int level(int pattern, Item item) {
    return levels[item.index()][pattern];
  }

  /** Returns a numeric item's standardised answer, or NaN. */
  public double value(int pattern, Item item) {
    return answers[pattern][item.index()];
  }

  /** Returns how many rows give each level of a categorical item. */
  public double[] answers(Item item) {
    double[] answers = new double[item.levels()];
    for (int pattern = 0; pattern < patterns(); pattern++) {
      if (level(pattern, item) != MISSING) {
        answers[level(pattern, item)] += size(pattern);
      }
    }
    return answers;
  }

  /**
   * Returns the patterns' covariates; block b begins at pattern b times the capacity of a block.
   */
  public List<RegressorBlock> blocks() {
    return blocks;
  }

  /** Returns those of the traits, in the same way. */
  public List<RegressorBlock> traitBlocks() {
    return traitBlocks;
  }

  public DifGroups difGroups() {
    return difGroups;
  }

  /** Adds a value for each pattern to totals by the covariates and areas of some such blocks. */
  public void addTotals(List<RegressorBlock> own, IntToDoubleFunction value, TermValues totals) {
    double[] values = new double[Math.min(RegressorBlock.CAPACITY, patterns())];
    int first = 0;
    for (RegressorBlock block : own) {
      for (int i = 0; i < block.size(); i++) {
        values[i] = value.applyAsDouble(first + i);
      }
      totals.addTotals(block, values);
      first += block.size();
    }
  }

  public MixingRegressors mixingRegressors() {
    return mixingRegressors;
  }

  public ItemGroups groups() {
    return groups;
  }
}
