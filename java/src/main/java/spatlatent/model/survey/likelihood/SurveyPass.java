package spatlatent.model.survey.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Computes one pattern's likelihood at a time, with the labels summed out and the traits integrated
 * out by quadrature. Its posterior weights on the nodes then give memberships, draws of the traits,
 * and the expected counts from which gradients follow. The counts are those of the E step in Bock
 * and Aitkin (1981), "Marginal maximum likelihood estimation of item parameters: application of an
 * EM algorithm", Psychometrika 46.
 */
public final class SurveyPass {
  private final SurveyData data;
  private final SurveyState state;
  private final TraitAccuracy accuracy;
  private final List<Item> numerics;
  private final NodeWeights before;

  /** By group whose items work alike. */
  private final List<ItemTables> groupTables = new ArrayList<>();

  private final List<CombinationTables> groupCombinations = new ArrayList<>();

  /** Those of the current pattern's group. */
  private ItemTables tables;

  private CombinationTables combinations;

  /** Over all nodes: their weights after the categorical answers. */
  private double[] after = new double[0];

  private double[] work = new double[0];

  /** By component: the sums of those weights, and the range of nodes that has them. */
  private final double[] sumsAfter;

  private final int[] firsts;
  private final int[] ends;
  private boolean coarseGradients = true;

  private double total;
  private int pattern;
  private int context;

  public SurveyPass(SurveyData data, SurveyState state, TraitAccuracy accuracy) {
    this.data = data;
    this.state = state;
    this.accuracy = accuracy;
    numerics = state.prior.numericItems();
    for (int group = 0; group < data.difGroups().count(); group++) {
      groupTables.add(new ItemTables(state, data.difGroups().regressors(group)));
      groupCombinations.add(new CombinationTables(data.groups(), groupTables.get(group)));
    }
    tables = groupTables.get(0);
    combinations = groupCombinations.get(0);
    before = new NodeWeights(data, state);
    sumsAfter = new double[state.prior.components()];
    firsts = before.firsts;
    ends = before.ends;
  }

  /** Returns how many numbers the tables hold for each node, once they are ready for gradients. */
  public static double numbersPerNode(SurveyData data, SurveyPrior prior) {
    // A combination has a probability and a count. A level has those and a copy of its probability.
    double numbers = 2.0 * data.groups().combinations().size();
    for (Item item : prior.categoricalItems()) {
      int derivatives =
          item.kind() == Item.Kind.NOMINAL ? item.levels() * item.dims() : item.thresholds();
      numbers += 3 * item.levels() + item.dims() + derivatives;
    }
    return data.difGroups().count() * numbers;
  }

  /** Tabulates the items at the current state, and if asked their derivatives too. */
  public void prepare(boolean withDerivatives) {
    prepare(accuracy, withDerivatives);
  }

  /**
   * Tabulates for gradients alone, on fewer nodes. A Hamiltonian step stays exact, because it is
   * accepted by the densities at its two ends, which use the full rule.
   */
  void prepareGradients() {
    prepare(
        coarseGradients && state.prior.factors() > 0 ? accuracy.forGradients() : accuracy, true);
  }

  /** Tabulates the items alone, with their derivatives, for a {@link LatentClassPass}. */
  void prepareItems() {
    Workers.stopIfCancelled();
    tables.tabulate(accuracy, before.means.reaches(), true);
  }

  public boolean hasCoarseGradients() {
    return coarseGradients;
  }

  /** Sets whether {@link #prepareGradients} may use fewer nodes. */
  public void setCoarseGradients(boolean coarse) {
    coarseGradients = coarse;
  }

  private void prepare(TraitAccuracy wanted, boolean withDerivatives) {
    Workers.stopIfCancelled();
    before.means.update(wanted.radius());
    groupTables.forEach(own -> own.tabulate(wanted, before.means.reaches(), withDerivatives));
    groupCombinations.forEach(CombinationTables::tabulate);
    before.prepare(tables);
    // A pass over the patterns follows, which is cheaper to count here than one by one.
    double perNode =
        0.3 + 0.12 * data.groups().combinationOf().length + (numerics.isEmpty() ? 0 : 3);
    double perPattern = 25 + 25.0 * numerics.size() * firsts.length + perNode * tables.nodes();
    Work.add((withDerivatives ? 2 : 1) * data.patterns() * perPattern);
    if (after.length < tables.nodes()) {
      after = new double[tables.capacity()];
      work = new double[tables.capacity()];
    }
    context = -1;
  }

  /** Moves to a pattern, and computes its weight at every node. */
  public void weigh(int next) {
    pattern = next;
    if (context != data.context(pattern)) {
      context = data.context(pattern);
      tables = groupTables.get(data.difGroups().of(pattern));
      combinations = groupCombinations.get(data.difGroups().of(pattern));
      before.weigh(pattern, tables);
      combinations.forgetWeights();
    }
    if (!before.shaped) {
      combinations.weigh(pattern, before.values, after);
    }
    total = Double.MIN_NORMAL;
    for (int component = 0; component < sumsAfter.length; component++) {
      if (before.shaped) {
        combinations.weigh(pattern, before.values, after, firsts[component], ends[component]);
      }
      sumsAfter[component] = Vectors.sum(after, firsts[component], ends[component]);
      total += sumsAfter[component];
    }
  }

  /** Adds some of the pattern's rows to the expected counts of the combinations. */
  void addExpected(double rows) {
    if (!before.shaped) {
      combinations.count(pattern, rows / total, after, 0, tables.nodes());
      return;
    }
    for (int component = 0; component < sumsAfter.length; component++) {
      combinations.count(pattern, rows / total, after, firsts[component], ends[component]);
    }
  }

  public void clearCounts() {
    groupCombinations.forEach(CombinationTables::clearCounts);
  }

  /** Sets the counts of each item's answers from those of the combinations. */
  public void passCountsOn() {
    groupCombinations.forEach(CombinationTables::passCountsOn);
  }

  /** Returns the log likelihood of one of the pattern's rows, with its numbers standardised. */
  public double logLikelihood() {
    return Math.log(total) + combinations.logScale(pattern) + before.logScale;
  }

  /** Sets the tables' expected counts, and shows each pattern to a visitor on the way. */
  public void countExpected(IntConsumer visitor) {
    prepare(false);
    clearCounts();
    for (int next = 0; next < data.patterns(); next++) {
      weigh(next);
      addExpected(data.size(next));
      visitor.accept(next);
    }
    passCountsOn();
  }

  /** Returns the log likelihood of all the rows. */
  public double totalLogLikelihood() {
    return totalLogLikelihood(data::size);
  }

  /** Returns it with other weights for the patterns. */
  public double totalLogLikelihood(IntToDoubleFunction weights) {
    prepare(false);
    double sum = 0;
    for (int next = 0; next < data.patterns(); next++) {
      weigh(next);
      sum += weights.applyAsDouble(next) * logLikelihood();
    }
    return sum;
  }

  /** See {@link spatlatent.mcmc.Chain#describeMode}; a pattern counts as much as its rows would. */
  public void describeMode(DoubleConsumer out) {
    prepare(false);
    for (int next = 0; next < data.patterns(); next++) {
      weigh(next);
      out.accept(Math.sqrt(data.size(next)) * logLikelihood());
    }
  }

  /** Returns the probability of a component, given the pattern's answers. */
  public double membership(int component) {
    return sumsAfter[component] / total;
  }

  /** Returns the probability of a component before the answers are seen: its mixing weight. */
  public double weight(int component) {
    return before.mixing.of(component, pattern);
  }

  /** Returns the mean of one of a component's traits before the answers are seen. */
  public double traitMean(int component, int factor) {
    return before.means.of(component, factor, pattern);
  }

  /** Returns the gradient of a row's log likelihood in that mean. */
  double traitResidual(int component, int factor) {
    double sum = Vectors.dot(after, tables.traits(factor), firsts[component], ends[component]);
    return (sum - sumsAfter[component] * traitMean(component, factor)) / total;
  }

  /** Leaves a form with only the pattern's prior of a component's traits. */
  public void startForm(TraitLikelihood form, int component) {
    before.startForm(form, component, pattern);
  }

  /** Returns a multiple of the probabilities of one component's nodes, in a shared array. */
  public double[] probabilities(int component, double multiple) {
    int count = tables.rule(component).count();
    int first = firsts[component];
    Arrays.fill(work, 0, count, 0);
    System.arraycopy(after, first, work, first - tables.start(component), ends[component] - first);
    Vectors.scale(multiple / total, work, work, count);
    return work;
  }

  /** Returns a multiple of the {@link ItemRegressions#moments}, summed over those probabilities. */
  public double[] moments(int component, double multiple) {
    int factors = state.prior.factors();
    double[] moments = new double[Quadratic.length(factors + 1)];
    // A sharp numeric item's gradient magnifies the lattice's error. The lattice therefore gives
    // only what the categorical answers change, and the moments before them are exact.
    double exactShare = numerics.isEmpty() ? 0 : sumsAfter[component] / before.sums[component];
    if (numerics.isEmpty()) {
      moments[0] = sumsAfter[component];
    } else {
      before.forms[component].addMoments(sumsAfter[component], moments);
    }
    for (int i = 0, next = factors + 1; i < factors; i++) {
      double[] traits = tables.traits(i);
      for (int node = firsts[component]; node < ends[component]; node++) {
        work[node] = (after[node] - exactShare * before.values[node]) * traits[node];
      }
      moments[i + 1] += Vectors.sum(work, firsts[component], ends[component]);
      for (int j = i; j < factors; j++) {
        moments[next++] += Vectors.dot(work, tables.traits(j), firsts[component], ends[component]);
      }
    }
    Vectors.scale(multiple / total, moments, moments, moments.length);
    return moments;
  }

  /** Adds a multiple of the pattern's numeric answers to their expected sums. */
  public void addNumerics(double multiple, ItemRegressions sums) {
    for (int component = 0; !numerics.isEmpty() && component < sumsAfter.length; component++) {
      addNumerics(component, moments(component, multiple), sums);
    }
  }

  /** Adds some rows' numeric answers to their sums at one of all the nodes. */
  public void addNumerics(int component, int node, int rows, ItemRegressions sums) {
    if (!numerics.isEmpty()) {
      double[] moments =
          ItemRegressions.moments(traitsAt(component, node - tables.start(component)));
      Vectors.scale(rows, moments, moments, moments.length);
      addNumerics(component, moments, sums);
    }
  }

  private void addNumerics(int component, double[] moments, ItemRegressions sums) {
    for (Item item : numerics) {
      if (!Double.isNaN(data.value(pattern, item))) {
        int dim = item.firstDim();
        sums.add(component, dim, data.value(pattern, item) - tables.shift(dim), moments);
      }
    }
  }

  /** Takes some rows that were drawn to one component, and to one of all the nodes. */
  @FunctionalInterface
  public interface NodeTally {
    void add(int component, int node, int rows);
  }

  /**
   * Draws the label and node of each of the pattern's rows, and counts them in the combinations.
   */
  public void drawRows(Rng rng, NodeTally tally) {
    rng.multinomial(
        sumsAfter,
        0,
        sumsAfter.length,
        total,
        data.copies(pattern),
        (component, members) -> drawNodes(component, members, rng, tally));
  }

  private void drawNodes(int component, int members, Rng rng, NodeTally tally) {
    rng.multinomial(
        after,
        firsts[component],
        ends[component],
        sumsAfter[component],
        members,
        (node, rows) -> {
          combinations.count(pattern, node, rows);
          tally.add(component, node, rows);
        });
  }

  public int drawComponent(Rng rng) {
    return rng.category(sumsAfter);
  }

  /** Draws one of a component's nodes, counted among its own. */
  public int drawNode(int component, Rng rng) {
    return rng.category(
        probabilities(component, 1), tables.rule(component).count(), membership(component));
  }

  /** Returns 1 followed by a node's traits. */
  public double[] traitsAt(int component, int node) {
    return tables.rule(component).traitsAt(node);
  }

  /** Returns the tables of the current pattern's group. All groups have the same nodes. */
  public ItemTables tables() {
    return tables;
  }

  public ItemTables tables(int group) {
    return groupTables.get(group);
  }

  public CombinationTables combinations() {
    return combinations;
  }
}
