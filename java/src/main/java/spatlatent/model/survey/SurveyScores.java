package spatlatent.model.survey;

import java.util.Arrays;
import spatlatent.field.Information;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;
import java.util.List;
import spatlatent.mcmc.Workers;
import spatlatent.field.DesignBlock;

/** Each unit's gradient of its log likelihood, whose outer products estimate the information. */
final class SurveyScores {
  private static final double NEGLIGIBLE = 1e-3;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final ItemCoordinates coordinates;
  private final List<Item> categorical;
  private final ItemParameters gradient;
  private final Regressions numerics;

  SurveyScores(SurveyData data, SurveyState state, SurveyPass pass, ItemCoordinates coordinates) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    this.coordinates = coordinates;
    categorical = state.prior.categoricalItems();
    gradient = new ItemParameters(state.prior);
    numerics = new Regressions(state, state.prior.numericItems());
  }

  /** Takes the number of fields, whose columns come before the globals. */
  void addOuterProducts(Information information, int fields) {
    pass.evaluate(true);
    int items = coordinates.values().length;
    int terms = state.prior.mixing().terms();
    int components = state.prior.components();
    double[][] scores = new double[fields + items + (components - 1) * terms][DesignBlock.CAPACITY];
    int first = 0;
    for (DesignBlock design : data.blocks()) {
      Workers.stopIfCancelled();
      Arrays.stream(scores).forEach(column -> Arrays.fill(column, 0));
      for (int component = 0; component < components; component++) {
        pass.select(component);
        for (int i = 0; i < design.size(); i++) {
          addItemScores(component, first + i, scores, fields, i);
        }
      }
      for (int component = 1; component < components; component++) {
        double[] surprise = surprises(component, first, design.size());
        if (fields > 0) {
          scores[component - 1] = surprise;
        }
        for (int term = 0; term < terms; term++) {
          double[] out = scores[fields + items + (component - 1) * terms + term];
          Vectors.multiply(surprise, design.column(term), out, design.size());
        }
      }
      information.addOuterProducts(scores, design, new Runs(design.size(), unit -> true));
      first += design.size();
    }
  }

  private double[] surprises(int component, int first, int count) {
    Memberships memberships = pass.memberships();
    double[] values = new double[DesignBlock.CAPACITY];
    for (int unit = first; unit < first + count; unit++) {
      values[unit - first] =
          Math.sqrt(data.size(unit)) * (memberships.probability(component, unit) - memberships.weight(component, unit));
    }
    return values;
  }

  private void addItemScores(int component, int unit, double[][] scores, int offset, int column) {
    double probability = pass.memberships().probability(component, unit);
    if (probability < NEGLIGIBLE) {
      return;
    }
    ComponentTables tables = pass.component(component);
    double[] weights = pass.weigh(unit);
    Vectors.scale(Math.sqrt(data.size(unit)) * probability / pass.total(unit), weights, weights, tables.rule().count());
    gradient.clear();
    numerics.clear();
    for (Item item : categorical) {
      if (data.level(unit, item) != SurveyData.MISSING) {
        tables.table(item).addGradient(data.level(unit, item), weights, gradient);
      }
    }
    pass.addNumerics(unit, () -> pass.moments(1, weights), numerics);
    numerics.addGradient(gradient);
    double[] score = new double[coordinates.values().length];
    coordinates.addGradient(gradient, score);
    for (int i = 0; i < score.length; i++) {
      scores[offset + i][column] += score[i];
    }
  }
}
