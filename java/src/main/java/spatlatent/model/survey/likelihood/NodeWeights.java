package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.List;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitRule;

/**
 * A pattern's weights on all nodes before its categorical answers are seen. They follow from its
 * mixing weights, its traits' means and its numeric answers.
 */
final class NodeWeights {
  final PatternWeights mixing;
  final PatternMeans means;

  /** Whether they depend on more than the mixing weights, and so differ in shape between rows. */
  final boolean shaped;

  /** By component: the normal form that gives them that shape. */
  final TraitLikelihood[] forms;

  /** By component: their sum, and the range of nodes that have any real weight. */
  final double[] sums;

  final int[] firsts;
  final int[] ends;
  double[] values = new double[0];

  /** The log of what they were divided by. */
  double logScale;

  private final SurveyData data;
  private final SurveyState state;
  private final List<Item> numerics;
  private final double[] constants;
  private double[] work = new double[0];

  NodeWeights(SurveyData data, SurveyState state) {
    this.data = data;
    this.state = state;
    numerics = state.prior.numericItems();
    shaped = !numerics.isEmpty() || state.prior.traits().isPresent();
    mixing = new PatternWeights(data, state);
    means = new PatternMeans(data, state);
    forms = TraitLikelihood.byComponent(state.prior);
    constants = new double[state.prior.dims()];
    sums = new double[forms.length];
    firsts = new int[forms.length];
    ends = new int[forms.length];
  }

  /** Takes up the current state, and the nodes that were chosen for it. */
  void prepare(ItemTables tables) {
    for (Item item : numerics) {
      int dim = item.firstDim();
      constants[dim] = TraitLikelihood.constant(state.items.variances[dim]);
    }
    mixing.update();
    if (values.length < tables.nodes()) {
      values = new double[tables.capacity()];
      work = new double[tables.capacity()];
    }
    Arrays.setAll(firsts, tables::start);
    Arrays.setAll(ends, component -> tables.start(component + 1));
  }

  void weigh(int pattern, ItemTables tables) {
    if (shaped) {
      weighByForms(pattern, tables);
      return;
    }
    for (int component = 0; component < sums.length; component++) {
      sums[component] = mixing.of(component, pattern);
      TraitRule rule = tables.rule(component);
      Vectors.scale(sums[component], rule.weights(), work, rule.count());
      System.arraycopy(work, 0, values, tables.start(component), rule.count());
    }
  }

  /** The numeric answers' marginal density is exact, so an outlier needs no node near it. */
  private void weighByForms(int pattern, ItemTables tables) {
    for (int component = 0; component < sums.length; component++) {
      TraitLikelihood form = forms[component];
      fill(form, component, pattern, tables.items());
      sums[component] = form.logMarginal();
      TraitRule rule = tables.rule(component);
      double[] meanAndDeviation = form.along(rule.leadingAxis());
      firsts[component] =
          tables.start(component) + rule.firstWithin(meanAndDeviation[0], meanAndDeviation[1]);
      ends[component] =
          tables.start(component) + rule.endWithin(meanAndDeviation[0], meanAndDeviation[1]);
      work[component] = form.weigh(tables, firsts[component], ends[component], values);
    }
    logScale = Vectors.largest(sums, sums.length);
    for (int component = 0; component < sums.length; component++) {
      sums[component] =
          mixing.of(component, pattern) * Math.exp(sums[component] - logScale) + Double.MIN_NORMAL;
      double factor = sums[component] / work[component];
      for (int node = firsts[component]; node < ends[component]; node++) {
        values[node] *= factor;
      }
    }
  }

  private void fill(TraitLikelihood form, int component, int pattern, ItemParameters items) {
    startForm(form, component, pattern);
    for (Item item : numerics) {
      int dim = item.firstDim();
      double value = data.value(pattern, item);
      if (!Double.isNaN(value)) {
        form.add(
            value, items.coefficients[component][dim], 1 / items.variances[dim], constants[dim]);
      }
    }
  }

  /** Leaves a form with only the pattern's prior of its traits. */
  void startForm(TraitLikelihood form, int component, int pattern) {
    form.clear();
    for (int f = 0; state.prior.traits().isPresent() && f < state.prior.factors(); f++) {
      form.setPrior(f, means.of(component, f, pattern), state.traits.variance(component));
    }
  }
}
