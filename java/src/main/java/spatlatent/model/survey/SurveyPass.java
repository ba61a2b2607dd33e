package spatlatent.model.survey;

import java.util.Arrays;
import spatlatent.math.TraitRule;
import java.util.function.Supplier;
import spatlatent.math.Vectors;
import java.util.List;
import spatlatent.math.Quadratic;
import spatlatent.mcmc.Workers;
import java.util.stream.IntStream;

/**
 * A pass over the units with their traits integrated out: first each unit's likelihood in each
 * component, and then, a component at a time, the weight of each node given a unit's answers.
 */
final class SurveyPass {
  private final SurveyData data;
  private final SurveyState state;
  private final TraitRule.Accuracy accuracy;
  private final List<Item> numerics;
  private final List<ComponentTables> components;
  private final CombinationTables combinations;
  private final TraitForm form;
  private final double[] constants;
  private final Memberships memberships;

  /** By component and unit. */
  private final double[][] logLikelihoods;

  private final double[][] totals;
  private double[] nodeWeights = new double[0];
  private double[] work = new double[0];
  private int selected;

  SurveyPass(SurveyData data, SurveyState state, TraitRule.Accuracy accuracy) {
    this.data = data;
    this.state = state;
    this.accuracy = accuracy;
    int count = state.prior.components();
    numerics = state.prior.numericItems();
    components = IntStream.range(0, count).mapToObj(k -> new ComponentTables(state, k)).toList();
    combinations = new CombinationTables(data.groups());
    form = new TraitForm(state.prior.factors());
    constants = new double[state.prior.dims()];
    memberships = new Memberships(data, state);
    logLikelihoods = new double[count][data.units()];
    totals = new double[count][data.units()];
  }

  /** Evaluates the current state, and if asked readies the tables for gradients. */
  void evaluate(boolean slopes) {
    for (Item item : numerics) {
      int dim = item.firstDim();
      constants[dim] = TraitForm.constant(state.items.variances[dim] * Math.pow(state.prior.scales()[dim], 2));
    }
    for (int component = 0; component < components.size(); component++) {
      Workers.stopIfCancelled();
      components.get(component).tabulate(accuracy, slopes);
      tabulateCombinations(component);
      for (int unit = 0; unit < data.units(); unit++) {
        double total = Math.max(Vectors.sum(weigh(unit), 0, rule().count()), Double.MIN_NORMAL);
        totals[component][unit] = total;
        logLikelihoods[component][unit] =
            Math.log(total) + combinations.logScale(unit) + (numerics.isEmpty() ? 0 : form.logMarginal());
      }
    }
    memberships.update(logLikelihoods);
  }

  /** Turns to a component, whose nodes {@link #weigh} then weighs. */
  ComponentTables select(int component) {
    if (component != selected) {
      tabulateCombinations(component);
    }
    return components.get(component);
  }

  private void tabulateCombinations(int component) {
    selected = component;
    combinations.tabulate(components.get(component));
    if (nodeWeights.length < rule().count()) {
      nodeWeights = new double[rule().count()];
      work = new double[rule().count()];
    }
  }

  private TraitRule rule() {
    return components.get(selected).rule();
  }

  /** Returns the nodes' weights given a unit's answers. They sum to its {@link #total}. */
  double[] weigh(int unit) {
    if (numerics.isEmpty()) {
      combinations.weigh(unit, rule().weights(), nodeWeights);
      return nodeWeights;
    }
    // The numeric answers' own density is exact, so an outlier needs no node of its own.
    form.clear();
    for (Item item : numerics) {
      int dim = item.firstDim();
      if (!Double.isNaN(data.value(unit, item))) {
        form.add(data.value(unit, item), state.items.coefficients[selected][dim], 1 / state.items.variances[dim], constants[dim]);
      }
    }
    form.weigh(rule(), work);
    combinations.weigh(unit, work, nodeWeights);
    return nodeWeights;
  }

  double tolerance() { return accuracy.tolerance(); }

double total(int unit) {
    return totals[selected][unit];
  }

  /** Returns a multiple of the weighted sums over the nodes of what {@link Regressions} needs. */
  double[] moments(double multiple, double[] weights) {
    TraitRule rule = rule();
    double[] moments = new double[Quadratic.length(rule.dimension() + 1)];
    rule.addTotals(weights, moments);
    for (int i = 0, next = rule.dimension() + 1; i < rule.dimension(); i++) {
      Vectors.multiply(weights, rule.nodes(i), work, rule.count());
      for (int j = i; j < rule.dimension(); j++) {
        moments[next++] = Vectors.dot(work, rule.nodes(j), rule.count());
      }
    }
    Vectors.scale(multiple, moments, moments, moments.length);
    return moments;
  }

  /** Adds a unit's numeric answers to their sums in the selected component. */
  void addNumerics(int unit, Supplier<double[]> moments, Regressions sums) {
    if (!numerics.isEmpty()) {
      double[] values = moments.get();
      for (Item item : numerics) {
        if (!Double.isNaN(data.value(unit, item))) {
          sums.add(selected, item.firstDim(), data.value(unit, item), values);
        }
      }
    }
  }

  /** Returns 1 followed by a node's traits. */
  double[] traitsAt(int node) {
    double[] traits = new double[rule().dimension() + 1];
    Arrays.setAll(traits, place -> place == 0 ? 1 : rule().nodes(place - 1)[node]);
    return traits;
  }

  ComponentTables component(int component) {
    return components.get(component);
  }

  CombinationTables combinations() {
    return combinations;
  }

  Memberships memberships() {
    return memberships;
  }

  /** Returns the log likelihoods by component and unit. */
  double[][] logLikelihoods() {
    return logLikelihoods;
  }
}
