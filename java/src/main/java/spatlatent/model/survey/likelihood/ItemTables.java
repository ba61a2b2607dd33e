package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import spatlatent.math.Covariance;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.CurvatureProfile;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.quadrature.TraitRule;

/**
 * Each component's nodes for the traits, with its items' probabilities and counts on them. Arrays
 * "over all nodes" hold the components' nodes end to end, which makes for fewer and longer loops.
 */
public final class ItemTables {
  /** An eighth more room than is needed spares most regrowth, and these tables are large. */
  private static final int HEADROOM_DIVISOR = 8;

  /** Unless sharp items multiply the curvature by this, a graded lattice saves too few nodes. */
  private static final double LEAST_GRADED_RATIO = 1.5;

  private final SurveyState state;
  private final double[] difRegressors;
  private final ItemParameters items;
  private final List<Item> categorical;
  private final TraitRule[] rules;
  private final int[] starts;

  /** By item and component. */
  private final ItemTable[][] tables;

  /** By item and level, over all nodes. */
  private final double[][][] probabilities;

  private final double[][][] counts;
  private int capacity;

  /** By factor, over all nodes. */
  private double[][] traits = new double[0][];

  private double[] logWeights = new double[0];

  /** Takes the regressors by which its rows' items are shifted, of which there may be none. */
  ItemTables(SurveyState state, double[] difRegressors) {
    this.state = state;
    this.difRegressors = difRegressors;
    items = difRegressors.length == 0 ? state.items : new ItemParameters(state.prior);
    int components = state.prior.components();
    int count = state.prior.items().size();
    categorical = state.prior.categoricalItems();
    rules = new TraitRule[components];
    starts = new int[components + 1];
    tables = new ItemTable[count][components];
    categorical.forEach(item -> Arrays.setAll(tables[item.index()], k -> ItemTable.of(item, k)));
    probabilities = new double[count][][];
    counts = new double[count][][];
  }

  /** Returns the length to allocate for a number of nodes, with room for it to grow. */
  public static int capacityFor(int nodes) {
    return nodes + nodes / HEADROOM_DIVISOR;
  }

  /**
   * Chooses nodes to suit the loadings and each component's reach, and tabulates every item on
   * them. The nodes do not depend on the shifts.
   */
  void tabulate(TraitAccuracy accuracy, double[] reaches, boolean withDerivatives) {
    if (difRegressors.length > 0) {
      items.copyFrom(state.items, this::shift);
    }
    // Without traits, each component keeps its one node.
    if (state.prior.factors() > 0 || capacity == 0) {
      chooseNodes(accuracy, reaches);
    }
    for (Item item : categorical) {
      for (int component = 0; component < rules.length; component++) {
        ItemTable table = table(item, component);
        table.tabulate(rules[component], items, withDerivatives);
        for (int level = 0; level < item.levels(); level++) {
          double[] all = probabilities(item, level);
          System.arraycopy(
              table.probabilities(level), 0, all, starts[component], rules[component].count());
        }
      }
    }
  }

  /** Returns the parameters that were tabulated, which include the shifts. */
  public ItemParameters items() {
    return items;
  }

  double shift(int dim) {
    return state.shift(dim, difRegressors);
  }

  private void chooseNodes(TraitAccuracy accuracy, double[] reaches) {
    for (int component = 0; component < rules.length; component++) {
      rules[component] = chooseRule(component, accuracy.reaching(reaches[component]));
      starts[component + 1] = starts[component] + rules[component].count();
    }
    logWeights = overAllNodes(TraitRule::logWeights);
    traits =
        IntStream.range(0, state.prior.factors())
            .mapToObj(factor -> overAllNodes(rule -> rule.nodes(factor)))
            .toArray(double[][]::new);
    if (nodes() > capacity) {
      capacity = capacityFor(nodes());
      categorical.forEach(
          item -> probabilities[item.index()] = new double[item.levels()][capacity]);
      categorical.forEach(item -> counts[item.index()] = new double[item.levels()][capacity]);
    }
  }

  private TraitRule chooseRule(int component, TraitAccuracy accuracy) {
    Covariance curvature = state.items.curvature(component, state.prior);
    if (accuracy.graded() && state.prior.factors() == 1) {
      CurvatureProfile profile = SharpItems.curvature(state, component);
      if (LEAST_GRADED_RATIO * profile.level() < curvature.matrix().get(0)) {
        return TraitRule.graded(profile, accuracy)
            .orElseGet(() -> new TraitRule(curvature, accuracy));
      }
    }
    return new TraitRule(curvature, accuracy);
  }

  private double[] overAllNodes(Function<TraitRule, double[]> values) {
    return Vectors.concatenate(Arrays.stream(rules).map(values).toArray(double[][]::new));
  }

  double[] traits(int factor) {
    return traits[factor];
  }

  double[] logWeights() {
    return logWeights;
  }

  public int nodes() {
    return starts[rules.length];
  }

  /** Returns a length for arrays over all nodes, which seldom changes. */
  int capacity() {
    return capacity;
  }

  /** Returns where a component's nodes begin among all, or for one past the last where they end. */
  public int start(int component) {
    return starts[component];
  }

  public TraitRule rule(int component) {
    return rules[component];
  }

  /** Returns one component's part of an array over all nodes. */
  double[] part(double[] all, int component) {
    return Arrays.copyOfRange(all, starts[component], starts[component + 1]);
  }

  public ItemTable table(Item item, int component) {
    return tables[item.index()][component];
  }

  double[] probabilities(Item item, int level) {
    return probabilities[item.index()][level];
  }

  /** Returns the live counts of an answer, over all nodes. */
  double[] counts(Item item, int level) {
    return counts[item.index()][level];
  }

  /** Returns a copy of an item's counts in one component, by level and node. */
  public double[][] countsIn(Item item, int component) {
    return Arrays.stream(counts[item.index()])
        .map(all -> part(all, component))
        .toArray(double[][]::new);
  }

  /** Returns an item's counts in one component, by level. */
  public double[] rowsIn(Item item, int component) {
    return Arrays.stream(counts[item.index()])
        .mapToDouble(all -> Vectors.sum(all, starts[component], starts[component + 1]))
        .toArray();
  }

  void clearCounts() {
    categorical.forEach(
        item -> Arrays.stream(counts[item.index()]).forEach(level -> Arrays.fill(level, 0)));
  }

  /** Adds the gradient of the counts' log likelihood. */
  void addGradient(ItemParameters gradient) {
    for (Item item : categorical) {
      for (int component = 0; component < rules.length; component++) {
        for (int level = 0; level < item.levels(); level++) {
          table(item, component).addGradient(level, part(counts(item, level), component), gradient);
        }
      }
    }
  }
}
