package spatlatent.model.survey.steps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemTable;
import spatlatent.model.survey.likelihood.ItemTables;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitRule;
import spatlatent.threads.Work;

/**
 * A surrogate for the likelihood of a binary item's coefficients, in the components where one of
 * its answers is rare. The rows that give that answer have their labels and traits summed out. The
 * others enter by their expected counts, which a rare answer's coefficients hardly change.
 *
 * <p>Both are found with the answer ruled out in those components, so that the surrogate does not
 * depend on the coefficients that it is to move.
 */
public final class RareAnswers {
  /** A latent mean at which an answer has no chance to speak of. */
  private static final double RULED_OUT = 7;

  /**
   * A row could leave a component in which its answer became unlikely, which bounds its loss. This
   * is how surely the surrogate holds it there.
   */
  private static final double CERTAINTY = 0.9;

  /** A row that gives the answer is left out if it could gain less than this share there. */
  private static final double NEGLIGIBLE = 0.02;

  /** About the width of the prior, over which the coefficients of an unseen answer range. */
  private static final double SLICE_WIDTH = 6;

  /** A row that gives the answer: its weight, and its likelihood in the other components. */
  private record Row(double weight, double elsewhere) {}

  private final SurveyData data;
  private final SurveyState state;
  private final Item item;
  private final int level;
  private final List<Part> parts;
  private final List<Row> rows = new ArrayList<>();

  /** One of the components. */
  private final class Part {
    private final int component;
    private final ItemTable table;

    /** By row and node, its likelihood before this answer. */
    private final List<double[]> weights = new ArrayList<>();

    private final List<TraitRule> rule = new ArrayList<>();
    private double[] otherRows = new double[0];

    /** By row, the sum of its weights with this answer, at the live coefficients. */
    private double[] shares = new double[0];

    Part(int component) {
      this.component = component;
      table = ItemTable.of(item, component);
    }

    /** Takes up the live coefficients, and returns the other rows' log likelihood. */
    double takeUp() {
      TraitRule nodes = rule.get(0);
      Work.add(weights.size() * (6 + 0.3 * nodes.count()));
      table.tabulate(nodes, state.items, false);
      double[] chances = table.probabilities(level);
      Arrays.setAll(shares, row -> Vectors.dot(weights.get(row), chances, nodes.count()));
      double sum = 0;
      for (int node = 0; node < nodes.count(); node++) {
        sum += otherRows[node] * Tabulated.log(1 - CERTAINTY * chances[node]);
      }
      return sum / CERTAINTY;
    }
  }

  public RareAnswers(SurveyData data, SurveyState state, Item item, int level, int[] components) {
    this.data = data;
    this.state = state;
    this.item = item;
    this.level = level;
    parts = Arrays.stream(components).mapToObj(Part::new).toList();
  }

  /** Returns the live coefficients that it moves. */
  Stream<double[]> coefficients() {
    return parts.stream().map(part -> state.items.coefficients[part.component][item.firstDim()]);
  }

  void ruleOut() {
    coefficients()
        .forEach(own -> Arrays.setAll(own, column -> column > 0 ? 0 : (1 - 2 * level) * RULED_OUT));
  }

  /** Takes the pattern that a pass is at, while the answer is ruled out. */
  void observe(int pattern, SurveyPass pass) {
    if (data.level(pattern, item) != level) {
      return;
    }
    double chance = pass.tables().table(item, parts.get(0).component).probabilities(level)[0];
    double within = parts.stream().mapToDouble(part -> pass.membership(part.component)).sum();
    if (within > NEGLIGIBLE * chance) {
      rows.add(new Row(data.size(pattern), Math.max(0, 1 - within) * chance));
      for (Part part : parts) {
        part.weights.add(
            Arrays.copyOf(
                pass.probabilities(part.component, 1), pass.tables().rule(part.component).count()));
      }
    }
  }

  /** Takes the expected counts at the end of that pass. */
  void finish(ItemTables tables) {
    for (Part part : parts) {
      part.rule.add(tables.rule(part.component));
      part.otherRows = tables.countsIn(item, part.component)[1 - level];
      part.shares = new double[rows.size()];
    }
  }

  /** Returns the surrogate at the live coefficients, up to a constant. */
  double logLikelihood() {
    return parts.stream().mapToDouble(Part::takeUp).sum() + ofRows();
  }

  private double ofRows() {
    double sum = 0;
    for (int row = 0; row < rows.size(); row++) {
      double total = Double.MIN_NORMAL + rows.get(row).elsewhere;
      for (Part part : parts) {
        total += part.shares[row];
      }
      sum += rows.get(row).weight * Tabulated.log(total);
    }
    return sum;
  }

  /** Slices components in a random order, which is reversible, from where it was last evaluated. */
  void slide(CoefficientSlices slices, int cycles, Rng rng) {
    for (int step = 0; step < cycles * parts.size(); step++) {
      Part part = parts.get(rng.index(parts.size()));
      int row = rng.index(2 * rows.size() + 1);
      double[] about =
          row < rows.size() ? part.weights.get(row) : new double[part.otherRows.length];
      slices.update(
          new CoefficientSlices.Target(
              part.component, item.firstDim(), 1, () -> part.takeUp() + ofRows()),
          CoefficientSlices.pivot(part.rule.get(0), about, rng),
          state.prior.coefficients().draw(item, state.items, k -> true, rng),
          SLICE_WIDTH,
          rng);
      part.takeUp();
    }
  }
}
