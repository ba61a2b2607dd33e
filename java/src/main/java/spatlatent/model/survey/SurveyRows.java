package spatlatent.model.survey;

import java.util.Arrays;
import spatlatent.mcmc.RowDraws;
import spatlatent.math.TraitRule;
import java.nio.DoubleBuffer;
import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Vectors;
import java.util.Map;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import java.util.stream.IntStream;

/** Evaluates stored draws on some rows, whose traits and missing answers are integrated out. */
public final class SurveyRows implements RowDraws {
  static final int MOST_NODES = 8200;

  private final SurveyPrior prior;
  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;

  /** Reads the rows, and the "tolerance" of the integration. */
  public SurveyRows(SurveySpec spec, NamedArrays arrays) {
    prior = SurveyPrior.from(spec, arrays);
    data = SurveyData.from(prior, arrays);
    state = new SurveyState(prior);
    pass = new SurveyPass(data, state, new TraitRule.Accuracy(arrays.scalar("tolerance"), MOST_NODES));
  }

  @Override
  public int rows() {
    return data.rows();
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
    pass.evaluate(false);
  }

  @Override
  public Map<String, Supplier<double[]>> quantities() {
    return Map.of(
        "logLikelihood", () -> byRow(pass.memberships().logLikelihoods()),
        "componentLogLikelihood", () -> byRow(pass.logLikelihoods()),
        "membership", () -> byRow(byComponent(pass.memberships()::probability)),
        
        "expectation", this::expectations,
        "traitMoments", this::traitMoments,
        "latentResidual", this::latentResiduals);
  }

  @FunctionalInterface
  private interface ByUnit {
    double of(int component, int unit);
  }

  private double[][] byComponent(ByUnit value) {
    return IntStream.range(0, prior.components())
        .mapToObj(k -> IntStream.range(0, data.units()).mapToDouble(unit -> value.of(k, unit)).toArray())
        .toArray(double[][]::new);
  }

  /** Returns columns by unit as columns by row, end to end. */
  private double[] byRow(double[]... columns) {
    DoubleBuffer out = DoubleBuffer.allocate(columns.length * rows());
    double[] column = new double[rows()];
    for (double[] byUnit : columns) {
      data.rowsOfUnits().expand(byUnit, column);
      out.put(column);
    }
    return out.array();
  }

  /** Returns for each coordinate what a row would be expected to answer if it were asked again. */
  private double[] expectations() {
    double[][] expected = new double[prior.dims()][data.units()];
    for (int component = 0; component < prior.components(); component++) {
      ComponentTables tables = pass.select(component);
      double[][] atNodes = expectedAnswers(component, tables);
      for (int unit = 0; unit < data.units(); unit++) {
        double[] weights = pass.weigh(unit);
        double multiple = pass.memberships().probability(component, unit) / pass.total(unit);
        for (int dim = 0; dim < expected.length; dim++) {
          expected[dim][unit] += multiple * Vectors.dot(weights, atNodes[dim], tables.rule().count());
        }
      }
    }
    return byRow(expected);
  }

  /** By coordinate and node: a number, a level's chance, or the mean level, from 0 if binary. */
  private double[][] expectedAnswers(int component, ComponentTables tables) {
    int nodes = tables.rule().count();
    double[][] values = new double[prior.dims()][nodes];
    for (Item item : prior.items()) {
      int first = item.firstDim();
      if (item.isNumeric()) {
        tables.rule().predict(state.items.coefficients[component][first], values[first]);
        Vectors.scale(prior.scales()[first], values[first], values[first], nodes);
        Vectors.shift(prior.centres()[first], values[first], nodes);
      }
      boolean nominal = item.kind() == Item.Kind.NOMINAL;
      Vectors.shift(item.thresholds() > 1 ? 1 : 0, values[first], nodes);
      for (int level = 1; level < item.levels(); level++) {
        double[] out = values[nominal ? first + level - 1 : first];
        Vectors.addScaled(nominal ? 1 : level, tables.table(item).probabilities(level), out, nodes);
      }
    }
    return values;
  }

  /** Returns for each component its membership times each of the {@link Regressions#moments}. */
  private double[] traitMoments() {
    int each = Quadratic.length(prior.factors() + 1);
    double[][] moments = new double[prior.components() * each][data.units()];
    for (int component = 0; component < prior.components(); component++) {
      pass.select(component);
      for (int unit = 0; unit < data.units(); unit++) {
        double multiple = pass.memberships().probability(component, unit) / pass.total(unit);
        double[] own = pass.moments(multiple, pass.weigh(unit));
        for (int i = 0; i < each; i++) {
          moments[component * each + i][unit] = own[i];
        }
      }
    }
    return byRow(moments);
  }

  /** Draws each row's label, traits and latent values, and returns their standardised errors. */
  private double[] latentResiduals() {
    // Seeded by the draw, so that no result depends on the batches or the threads.
    var rng = new Rng(Arrays.hashCode(state.toArray()), 0);
    int[] unitOf = data.unitOfRows();
    double[][] probabilities = byComponent(pass.memberships()::probability);
    int[] labels = new int[rows()];
    Arrays.setAll(labels, row -> rng.category(Arrays.stream(probabilities).mapToDouble(own -> own[unitOf[row]]).toArray()));
    double[] residuals = new double[prior.dims() * rows()];
    for (int component = 0; component < prior.components(); component++) {
      int nodes = pass.select(component).rule().count();
      for (int row = 0; row < rows(); row++) {
        if (labels[row] == component) {
          int unit = unitOf[row];
          double[] traits = pass.traitsAt(rng.category(pass.weigh(unit), nodes, pass.total(unit)));
          double[] own = residualsOf(component, unit, traits, rng);
          for (int dim = 0; dim < own.length; dim++) {
            residuals[dim * rows() + row] = own[dim];
          }
        }
      }
    }
    return residuals;
  }

  private double[] residualsOf(int component, int unit, double[] traits, Rng rng) {
    double[] latent = new double[prior.dims()];
    LatentValues.drawAll(data, unit, state, component, traits, latent, rng);
    Arrays.setAll(latent, dim -> (latent[dim] - state.items.mean(component, dim, traits)) / Math.sqrt(state.items.variances[dim]));
    return latent;
  }
}
