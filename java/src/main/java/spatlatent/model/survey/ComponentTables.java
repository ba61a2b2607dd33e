package spatlatent.model.survey;

import java.util.List;
import java.util.Arrays;
import java.util.Map;
import java.util.HashMap;
import spatlatent.math.TraitRule;
import spatlatent.math.Covariance;

/** One component's nodes for the traits, with its items' probabilities and counts on them. */
final class ComponentTables {
  private final SurveyState state;
  private final int component;
  private final List<Item> categorical;

  /** By item's index; empty for a numeric item. */
  private final Map<Integer, ItemTable> tables = new HashMap<>();

  private final double[][][] counts;
  private TraitRule rule;

  ComponentTables(SurveyState state, int component) {
    this.state = state;
    this.component = component;
    categorical = state.prior.categoricalItems();
    categorical.forEach(item -> tables.put(item.index(), ItemTable.of(item, component)));
    counts = new double[state.prior.items().size()][1][0];
    rule = new TraitRule(Covariance.identity(0), new TraitRule.Accuracy(0.1, 1));
  }

  /** Chooses nodes to suit the loadings, and tabulates every item on them. */
  void tabulate(TraitRule.Accuracy accuracy, boolean slopes) {
    rule = new TraitRule(state.items.curvature(component, state.prior), accuracy);
    categorical.forEach(item -> table(item).tabulate(rule, state.items, slopes));
  }

  TraitRule rule() {
    return rule;
  }

  ItemTable table(Item item) {
    return tables.get(item.index());
  }

  /** Returns the live counts of an item's answers, by level and node. */
  double[][] counts(Item item) {
    return counts[item.index()];
  }

  void clearCounts() {
    for (Item item : categorical) {
      if (counts(item)[0].length < rule.count()) {
        counts[item.index()] = new double[item.levels()][rule.count() + rule.count() / 4];
      }
      Arrays.stream(counts(item)).forEach(level -> Arrays.fill(level, 0));
    }
  }

  /** Adds the gradient of the counts' log likelihood. */
  void addGradient(ItemParameters gradient) {
    for (Item item : categorical) {
      for (int level = 0; level < item.levels(); level++) {
        table(item).addGradient(level, counts(item)[level], gradient);
      }
    }
  }
}
