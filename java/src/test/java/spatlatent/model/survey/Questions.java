package spatlatent.model.survey;

import java.util.Arrays;
import java.util.List;
import spatlatent.model.survey.parameters.Item;

/**
 * What a {@link Simulated} survey asks, and of how many rows. Its items have at most five latent
 * coordinates, and any numeric one comes last.
 *
 * @param compared whether covariates shift its items and any traits
 */
record Questions(int rows, List<Question> items, boolean compared) {
  static final Questions EVERY_KIND =
      new Questions(12, Question.BINARY, Question.ORDINAL, Question.NOMINAL, Question.NUMERIC);

  enum Question {
    BINARY(Item.Kind.ORDINAL, 2),
    ORDINAL(Item.Kind.ORDINAL, 4),
    NOMINAL(Item.Kind.NOMINAL, 3),
    WIDE_NOMINAL(Item.Kind.NOMINAL, 4),
    NUMERIC(Item.Kind.NUMERIC, 0);

    private final Item.Kind kind;
    private final int levels;

    Question(Item.Kind kind, int levels) {
      this.kind = kind;
      this.levels = levels;
    }
  }

  Questions(int rows, Question... items) {
    this(rows, List.of(items), false);
  }

  Questions comparingGroups() {
    return new Questions(rows, items, true);
  }

  double[] kinds() {
    return items.stream().mapToDouble(item -> item.kind.ordinal()).toArray();
  }

  double[] levels() {
    return items.stream().mapToDouble(item -> item.levels).toArray();
  }

  /**
   * Returns a value for each latent coordinate: that of a numeric item, or else the next in turn.
   */
  double[] byDim(double numeric, double... categorical) {
    int dims =
        items.stream().mapToInt(item -> item.kind == Item.Kind.NOMINAL ? item.levels - 1 : 1).sum();
    double[] values = new double[dims];
    Arrays.setAll(values, dim -> categorical[dim % categorical.length]);
    if (items.contains(Question.NUMERIC)) {
      values[dims - 1] = numeric;
    }
    return values;
  }
}
