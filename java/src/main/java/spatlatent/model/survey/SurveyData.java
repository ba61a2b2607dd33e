package spatlatent.model.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import spatlatent.cluster.MixingDesign;
import spatlatent.field.DesignBlock;
import spatlatent.field.LinearTerms;
import spatlatent.math.NamedArrays;
import spatlatent.math.Runs;
import spatlatent.math.Table;

/**
 * The answers to a survey. Consecutive rows that agree in their answers, covariates and area are
 * merged into one unit. Safe to share.
 */
final class SurveyData {
  /** A missing answer to a categorical item. */
  static final int MISSING = -1;

  /** Indexed by unit and item: a level from 0, or a standardised number; NaN if missing. */
  private final double[][] answers;

  private final Runs units;
  private final double[] sizes;
  private final int[] contexts;
  private final List<DesignBlock> blocks = new ArrayList<>();
  private final MixingDesign mixingDesign;
  private final ItemGroups groups;
  private final Table design;
  private final int[] areas;
  private final Table rowAnswers;
  private final SurveyPrior prior;

  /** Reads each row's "area", "answers" and "mixing.design". */
  static SurveyData from(SurveyPrior prior, NamedArrays arrays) {
    int[] areas = arrays.integers("area");
    return new SurveyData(
        prior,
        arrays.table("answers", areas.length),
        arrays.within("mixing").table("design", areas.length),
        areas);
  }

  private SurveyData(SurveyPrior prior, Table rowAnswers, Table design, int[] areas) {
    this.prior = prior;
    this.rowAnswers = rowAnswers;
    this.design = design;
    this.areas = areas;
    units =
        new Runs(
            areas.length,
            row ->
                areas[row] != areas[row - 1]
                    || !design.repeats(row)
                    || !Arrays.equals(rowAnswers.row(row), rowAnswers.row(row - 1)));
    sizes = units.lengths();
    answers = new double[units.count()][];
    Arrays.setAll(answers, unit -> rowAnswers.row(units.start(unit)));
    for (Item item : prior.numericItems()) {
      for (double[] own : answers) {
        own[item.index()] -= prior.centres()[item.firstDim()];
        own[item.index()] /= prior.scales()[item.firstDim()];
      }
    }
    for (int from = 0; from < units.count(); from += DesignBlock.CAPACITY) {
      int to = Math.min(units.count(), from + DesignBlock.CAPACITY);
      blocks.add(
          new DesignBlock(design, areas, IntStream.range(from, to).map(units::start).toArray()));
    }
    contexts = new int[units.count()];
    for (int unit = 1; unit < contexts.length; unit++) {
      contexts[unit] = contexts[unit - 1] + (repeatsContext(units.start(unit)) ? 0 : 1);
    }
    mixingDesign = new MixingDesign(design, areas);
    groups = new ItemGroups(prior.categoricalItems(), units.count(), this::level);
  }

  private boolean repeatsContext(int row) {
    return areas[row] == areas[row - 1]
        && design.repeats(row)
        && prior.numericItems().stream()
            .allMatch(
                item ->
                    Double.compare(
                            rowAnswers.get(row, item.index()),
                            rowAnswers.get(row - 1, item.index()))
                        == 0);
  }

  /** Returns a number that consecutive units share if they differ only in categorical answers. */
  int context(int unit) {
    return contexts[unit];
  }

  /** Returns at most this many evenly spaced rows. */
  SurveyData thinned(int most) {
    if (rows() <= most) {
      return this;
    }
    int[] kept = evenlySpacedRows(most);
    return new SurveyData(
        prior,
        rowAnswers.select(kept),
        design.select(kept),
        Arrays.stream(kept).map(row -> areas[row]).toArray());
  }

  int[] evenlySpacedRows(int count) {
    return IntStream.range(0, count).map(i -> (int) ((i + 0.5) * rows() / count)).toArray();
  }

  int rows() {
    return areas.length;
  }

  int units() {
    return sizes.length;
  }

  /** Returns the rows of each unit. */
  Runs rowsOfUnits() {
    return units;
  }

  /** Returns the log of the product of the scales that a unit's numeric answers were divided by. */
  double logScale(int unit) {
    double sum = 0;
    for (Item item : prior.items()) {
      if (item.isNumeric() && !Double.isNaN(value(unit, item))) {
        sum += Math.log(prior.scales()[item.firstDim()]);
      }
    }
    return sum;
  }

  /** Returns each row's unit. */
  int[] unitOfRows() {
    return IntStream.range(0, units())
        .flatMap(unit -> IntStream.range(units.start(unit), units.end(unit)).map(row -> unit))
        .toArray();
  }

  double size(int unit) {
    return sizes[unit];
  }

  int level(int unit, Item item) {
    double answer = answers[unit][item.index()];
    return Double.isNaN(answer) ? MISSING : (int) answer;
  }

  /** Returns a numeric item's standardised answer, or NaN. */
  double value(int unit, Item item) {
    return answers[unit][item.index()];
  }

  /** Returns how many rows give each level of a categorical item. */
  double[] answers(Item item) {
    double[] answers = new double[item.levels()];
    for (int unit = 0; unit < units(); unit++) {
      if (level(unit, item) != MISSING) {
        answers[level(unit, item)] += size(unit);
      }
    }
    return answers;
  }

  /** Returns the units' covariates; block b begins at unit b times the capacity of a block. */
  List<DesignBlock> blocks() {
    return blocks;
  }

  /** Adds a value for each unit to totals by covariate and area. */
  void addTotals(IntToDoubleFunction value, LinearTerms totals) {
    double[] values = new double[DesignBlock.CAPACITY];
    int first = 0;
    for (DesignBlock block : blocks) {
      for (int i = 0; i < block.size(); i++) {
        values[i] = value.applyAsDouble(first + i);
      }
      block.addTotals(values, totals);
      first += block.size();
    }
  }

  MixingDesign mixingDesign() {
    return mixingDesign;
  }

  ItemGroups groups() {
    return groups;
  }
}
