package spatlatent.model.survey;

import java.util.Arrays;
import spatlatent.mcmc.SliceSampler;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Workers;
import spatlatent.math.Rng;
import java.util.stream.IntStream;

/**
 * Draws each row's label and its node of the traits, after which the items are independent and each
 * needs only its counts. This moves the parameters of rare answers, whose posteriors are too skewed
 * for a Hamiltonian step.
 */
final class NodeSteps {
  /** A nominal level with this many rows is left to the Hamiltonian step; its table is slow. */
  private static final double COMMON = Double.parseDouble(System.getProperty("common", "40"));

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final Gauge gauge;
  private final WeightSteps weights;
  private final Regressions numerics;
  private final int[] signatureUnits;
  private final boolean alone;

  /** Takes whether no other step moves the items' parameters. */
  NodeSteps(SurveyData data, SurveyState state, SurveyPass pass, Gauge gauge, boolean alone) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    this.gauge = gauge;
    this.alone = alone;
    weights = new WeightSteps(data, state, pass.memberships());
    numerics = new Regressions(state, state.prior.numericItems());
    int[] unitOf = data.unitOfRows();
    signatureUnits = Arrays.stream(data.evenlySpacedRows(state.prior.signatureRows())).map(row -> unitOf[row]).toArray();
  }

  WeightSteps weights() {
    return weights;
  }

  void update(Rng rng) {
    drawLabelsAndNodes(rng);
    updateCoefficients(rng);
    updateThresholds(rng);
    updateNumerics(rng); weights.update(rng);
  }

  void drawLabelsAndNodes(Rng rng) {
    pass.evaluate(false);
    weights.clearCounts();
    numerics.clear();
    double[] probabilities = new double[state.prior.components()];
    for (int unit = 0; unit < data.units(); unit++) {
      for (int component = 0; component < probabilities.length; component++) {
        probabilities[component] = pass.memberships().probability(component, unit);
      }
      for (int row = 0; row < data.size(unit); row++) {
        weights.counts()[rng.category(probabilities)][unit]++;
      }
    }
    for (int k = probabilities.length - 1; k >= 0; k--) {
      int component = k;
      Arrays.setAll(state.signature[k], i -> pass.memberships().probability(component, signatureUnits[i]));
      drawNodes(component, rng);
    }
  }

  private void drawNodes(int component, Rng rng) {
    ComponentTables tables = pass.select(component);
    pass.combinations().clearCounts();
    for (int unit = 0; unit < data.units(); unit++) {
      int rows = weights.counts()[component][unit];
      double[] nodeWeights = rows > 0 ? pass.weigh(unit) : new double[0];
      for (int row = 0; row < rows; row++) {
        int node = rng.category(nodeWeights, tables.rule().count(), pass.total(unit));
        pass.combinations().count(unit, node);
        pass.addNumerics(unit, () -> Regressions.moments(pass.traitsAt(node)), numerics);
      }
    }
    pass.combinations().passCountsTo(tables);
  }

  void updateCoefficients(Rng rng) {
    for (int component = 0; component < state.prior.components(); component++) {
      Workers.stopIfCancelled();
      for (Item item : state.prior.categoricalItems()) {
        double[] rows = rowsByLevel(component, item);
        for (int dim = 0; dim < item.dims(); dim++) {
          double total = Vectors.sum(rows, 0, rows.length);
          double own = item.kind() == Item.Kind.NOMINAL ? rows[dim + 1] : Vectors.largest(rows, rows.length);
          double fewer = Math.min(own, total - own);
          if (alone || item.kind() != Item.Kind.NOMINAL || fewer < COMMON) {
            updateCoordinate(component, item, item.firstDim() + dim, 4 / Math.sqrt(fewer + 2), rng);
          }
        }
      }
    }
  }

  private double[] rowsByLevel(int component, Item item) {
    return Arrays.stream(pass.component(component).counts(item)).mapToDouble(counts -> Vectors.sum(counts, 0, counts.length)).toArray();
  }

  private void updateCoordinate(int component, Item item, int dim, double width, Rng rng) {
    double[] own = state.items.coefficients[component][dim];
    for (int i = 0; i < own.length; i++) {
      int place = i;
      if (gauge.isPinned(component, dim, place)) {
        continue;
      }
      DoubleUnaryOperator logDensity =
          value -> {
            own[place] = value;
            double excess = value - state.prior.centre(dim, place);
            return logLikelihood(component, item)
                - 0.5 * excess * excess / state.prior.variance(dim, place)
                + (gauge.isRadius(component, dim, place) ? Math.log(Math.abs(value)) : 0);
          };
      own[place] = SliceSampler.stepWithin(logDensity, own[place], 2 * width, rng);
    }
  }

  void updateNumerics(Rng rng) { numerics.draw(rng); }

void updateThresholds(Rng rng) {
    for (Item item : state.prior.categoricalItems()) {
      for (int cut = 1; cut < item.thresholds(); cut++) {
        DoubleSupplier logLikelihood =
            () -> IntStream.range(0, state.prior.components()).mapToDouble(k -> logLikelihood(k, item)).sum();
        ThresholdStep.update(state, item, cut, data.rows(), logLikelihood, rng);
      }
    }
  }

  private double logLikelihood(int component, Item item) {
    ComponentTables tables = pass.component(component);
    tables.table(item).tabulate(tables.rule(), state.items, false);
    return tables.table(item).logLikelihood(tables.counts(item));
  }
}
