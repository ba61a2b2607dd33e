package spatlatent.model.survey;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.TraitRule;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Workers;

/** Weighs every component's nodes of the traits by one unit's answers at a time. */
final class SurveyPass {
  private final SurveyData data;
  private final SurveyState state;
  private final TraitRule.Accuracy accuracy;
  private final List<Item> numerics;
  private final ItemTables tables;
  private final CombinationTables combinations;
  private final UnitWeights mixing;
  private final TraitForm[] forms;
  private final double[] constants;

  /** Over all nodes: their weights before and after the categorical answers. */
  private double[] before = new double[0];

  private double[] after = new double[0];
  private double[] work = new double[0];

  /** By component: the sums of those weights. */
  private final double[] sumsBefore;

  private final double[] sumsAfter;

  /** By component: the range of nodes that the unit's numeric answers leave in play. */
  private final int[] firsts;

  private final int[] ends;
  private double total;
  private double logNumerics;
  private int unit;
  private int context;

  SurveyPass(SurveyData data, SurveyState state, TraitRule.Accuracy accuracy) {
    this.data = data;
    this.state = state;
    this.accuracy = accuracy;
    numerics = state.prior.numericItems();
    tables = new ItemTables(state);
    combinations = new CombinationTables(data.groups(), tables);
    mixing = new UnitWeights(data, state);
    forms = TraitForm.byComponent(state.prior);
    constants = new double[state.prior.dims()];
    sumsBefore = new double[state.prior.components()];
    sumsAfter = new double[state.prior.components()];
    firsts = new int[sumsAfter.length];
    ends = new int[sumsAfter.length];
  }

  /** Returns how many numbers the tables hold for each node, once they are ready for gradients. */
  static double numbersPerNode(SurveyData data, SurveyPrior prior) {
    double numbers = 2.0 * data.groups().combinations().size();
    for (Item item : prior.categoricalItems()) {
      int slopes =
          item.kind() == Item.Kind.NOMINAL ? item.levels() * item.dims() : item.thresholds();
      numbers += 3 * item.levels() + item.dims() + slopes;
    }
    return numbers;
  }

  /** Takes up the current state, and if asked readies the tables for gradients. */
  void prepare(boolean slopes) {
    prepare(accuracy, slopes);
  }

  /**
   * Readies gradients on fewer nodes. A trajectory stays exact, since its two ends use them all.
   */
  void prepareForces() {
    prepare(accuracy.forForces(), true);
  }

  private void prepare(TraitRule.Accuracy wanted, boolean slopes) {
    Workers.stopIfCancelled();
    for (Item item : numerics) {
      int dim = item.firstDim();
      constants[dim] = TraitForm.constant(state.items.variances[dim]);
    }
    tables.tabulate(wanted, slopes);
    combinations.tabulate();
    mixing.update();
    if (before.length < tables.nodes()) {
      before = new double[tables.capacity()];
      after = new double[tables.capacity()];
      work = new double[tables.capacity()];
    }
    context = -1;
    Arrays.setAll(firsts, tables::start);
    Arrays.setAll(ends, component -> tables.start(component + 1));
  }

  /** Moves to a unit. */
  void weigh(int next) {
    unit = next;
    if (context != data.context(unit)) {
      context = data.context(unit);
      if (numerics.isEmpty()) {
        weighByMixing();
        combinations.forgetWeights();
      } else {
        weighByNumerics();
      }
    }
    if (numerics.isEmpty()) {
      combinations.weigh(unit, before, after);
    }
    total = Double.MIN_NORMAL;
    for (int component = 0; component < sumsAfter.length; component++) {
      if (!numerics.isEmpty()) {
        combinations.weigh(unit, before, after, firsts[component], ends[component]);
      }
      sumsAfter[component] = Vectors.sum(after, firsts[component], ends[component]);
      total += sumsAfter[component];
    }
  }

  /** Adds the unit's rows to the expected counts of the combinations and sums of the numerics. */
  void addExpected(double rows, Regressions sums) {
    if (numerics.isEmpty()) {
      combinations.count(unit, rows / total, after, 0, tables.nodes());
      return;
    }
    for (int component = 0; component < sumsAfter.length; component++) {
      combinations.count(unit, rows / total, after, firsts[component], ends[component]);
    }
    addNumerics(rows, sums);
  }

  private void weighByMixing() {
    for (int component = 0; component < sumsBefore.length; component++) {
      sumsBefore[component] = mixing.of(component, unit);
      TraitRule rule = tables.rule(component);
      Vectors.scale(sumsBefore[component], rule.weights(), work, rule.count());
      System.arraycopy(work, 0, before, tables.start(component), rule.count());
    }
  }

  /** The numeric answers' own density is exact, so an outlier needs no node of its own. */
  private void weighByNumerics() {
    for (int component = 0; component < sumsBefore.length; component++) {
      TraitForm form = forms[component];
      form.clear();
      for (Item item : numerics) {
        int dim = item.firstDim();
        double value = data.value(unit, item);
        if (!Double.isNaN(value)) {
          form.add(
              value,
              state.items.coefficients[component][dim],
              1 / state.items.variances[dim],
              constants[dim]);
        }
      }
      sumsBefore[component] = form.logMarginal();
      TraitRule rule = tables.rule(component);
      double[] law = form.along(rule.leadingAxis());
      firsts[component] = tables.start(component) + rule.firstWithin(law[0], law[1]);
      ends[component] = tables.start(component) + rule.endWithin(law[0], law[1]);
      sumsAfter[component] = form.weigh(tables, firsts[component], ends[component], before);
    }
    logNumerics = Vectors.largest(sumsBefore, sumsBefore.length);
    for (int component = 0; component < sumsBefore.length; component++) {
      sumsBefore[component] =
          mixing.of(component, unit) * Math.exp(sumsBefore[component] - logNumerics)
              + Double.MIN_NORMAL;
      double factor = sumsBefore[component] / sumsAfter[component];
      for (int node = firsts[component]; node < ends[component]; node++) {
        before[node] *= factor;
      }
    }
  }

  /** Returns the log likelihood of one of the unit's rows, with its numbers standardised. */
  double logLikelihood() {
    return Math.log(total) + combinations.logScale(unit) + logNumerics;
  }

  /** Returns the log likelihood of all the rows. */
  double totalLogLikelihood() {
    prepare(false);
    double sum = 0;
    for (int next = 0; next < data.units(); next++) {
      weigh(next);
      sum += data.size(next) * logLikelihood();
    }
    return sum;
  }

  /** See {@link spatlatent.mcmc.Chain#describeMode}; a unit counts as much as its rows would. */
  void describeMode(DoubleConsumer out) {
    prepare(false);
    for (int next = 0; next < data.units(); next++) {
      weigh(next);
      out.accept(Math.sqrt(data.size(next)) * logLikelihood());
    }
  }

  /** Returns the probability of a component, given the unit's answers. */
  double membership(int component) {
    return sumsAfter[component] / total;
  }

  /** Returns its probability before them. */
  double weight(int component) {
    return mixing.of(component, unit);
  }

  /** Returns a multiple of the probabilities of one component's nodes, in a shared array. */
  double[] probabilities(int component, double multiple) {
    int count = tables.rule(component).count();
    int first = firsts[component];
    Arrays.fill(work, 0, count, 0);
    System.arraycopy(after, first, work, first - tables.start(component), ends[component] - first);
    Vectors.scale(multiple / total, work, work, count);
    return work;
  }

  /** Returns a multiple of the {@link Regressions#moments}, summed over those probabilities. */
  double[] moments(int component, double multiple) {
    int factors = state.prior.factors();
    double[] moments = new double[Quadratic.length(factors + 1)];
    // A sharp numeric item's gradient magnifies the lattice's error. The lattice therefore gives
    // only what the categorical answers change, and the moments before them are exact.
    double exactShare = numerics.isEmpty() ? 0 : sumsAfter[component] / sumsBefore[component];
    if (numerics.isEmpty()) {
      moments[0] = sumsAfter[component];
    } else {
      forms[component].addMoments(sumsAfter[component], moments);
    }
    for (int i = 0, next = factors + 1; i < factors; i++) {
      double[] traits = tables.traits(i);
      for (int node = firsts[component]; node < ends[component]; node++) {
        work[node] = (after[node] - exactShare * before[node]) * traits[node];
      }
      moments[i + 1] += Vectors.sum(work, firsts[component], ends[component]);
      for (int j = i; j < factors; j++) {
        moments[next++] += Vectors.dot(work, tables.traits(j), firsts[component], ends[component]);
      }
    }
    Vectors.scale(multiple / total, moments, moments, moments.length);
    return moments;
  }

  /** Adds a multiple of the unit's numeric answers to their expected sums. */
  void addNumerics(double multiple, Regressions sums) {
    for (int component = 0; !numerics.isEmpty() && component < sumsAfter.length; component++) {
      addNumerics(component, moments(component, multiple), sums);
    }
  }

  /** Adds one row's numeric answers to their sums at one of a component's nodes. */
  void addNumerics(int component, int node, Regressions sums) {
    if (!numerics.isEmpty()) {
      addNumerics(component, Regressions.moments(traitsAt(component, node)), sums);
    }
  }

  private void addNumerics(int component, double[] moments, Regressions sums) {
    for (Item item : numerics) {
      if (!Double.isNaN(data.value(unit, item))) {
        sums.add(component, item.firstDim(), data.value(unit, item), moments);
      }
    }
  }

  int drawComponent(Rng rng) {
    return rng.category(sumsAfter);
  }

  /** Draws one of a component's nodes, counted among its own. */
  int drawNode(int component, Rng rng) {
    return rng.category(
        probabilities(component, 1), tables.rule(component).count(), membership(component));
  }

  /** Returns 1 followed by a node's traits. */
  double[] traitsAt(int component, int node) {
    TraitRule rule = tables.rule(component);
    double[] traits = new double[rule.dimension() + 1];
    Arrays.setAll(traits, place -> place == 0 ? 1 : rule.nodes(place - 1)[node]);
    return traits;
  }

  ItemTables tables() {
    return tables;
  }

  CombinationTables combinations() {
    return combinations;
  }
}
