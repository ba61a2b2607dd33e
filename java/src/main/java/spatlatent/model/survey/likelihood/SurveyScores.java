package spatlatent.model.survey.likelihood;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import spatlatent.latent.Information;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Runs;
import spatlatent.model.survey.data.DifGroups;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Workers;

/** Each pattern's gradient of its log likelihood, whose outer products estimate the information. */
final class SurveyScores {
  /**
   * A component with a lower membership is skipped. The scores only give second moments, which the
   * small error hardly changes.
   */
  private static final double NEGLIGIBLE = 1e-3;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final ItemCoordinates coordinates;
  private final TraitTerms traits;
  private final int fields;
  private final List<Item> categorical;
  private final ItemParameters gradient;
  private final ItemRegressions numerics;

  SurveyScores(
      SurveyData data,
      SurveyState state,
      SurveyPass pass,
      ItemCoordinates coordinates,
      TraitTerms traits) {
    this.traits = traits;
    fields = state.mixing.fields().size() + traits.fields().size();
    this.data = data;
    this.state = state;
    this.pass = pass;
    this.coordinates = coordinates;
    categorical = state.prior.categoricalItems();
    gradient = new ItemParameters(state.prior);
    numerics = new ItemRegressions(state, state.prior.numericItems());
  }

  void addOuterProducts(Information information) {
    pass.prepare(true);
    double[][] scores = new double[length()][RegressorBlock.CAPACITY];
    int first = 0;
    for (RegressorBlock regressors : data.blocks()) {
      Workers.stopIfCancelled();
      for (int i = 0; i < regressors.size(); i++) {
        double[] score = score(regressors, first, i);
        double root = Math.sqrt(data.size(first + i));
        for (int j = 0; j < score.length; j++) {
          scores[j][i] = root * score[j];
        }
      }
      information.addOuterProducts(
          scores, regressors, new Runs(regressors.size(), pattern -> true));
      first += regressors.size();
    }
  }

  /** See {@link ScoredLikelihood#forEachScore}. */
  void forEachRow(ObjIntConsumer<double[]> action) {
    pass.prepare(true);
    Runs rows = data.rowsOfPatterns();
    int first = 0;
    for (RegressorBlock regressors : data.blocks()) {
      Workers.stopIfCancelled();
      for (int i = 0; i < regressors.size(); i++) {
        double[] score = score(regressors, first, i);
        IntStream.range(rows.start(first + i), rows.end(first + i))
            .forEach(row -> action.accept(score, row));
      }
      first += regressors.size();
    }
  }

  private int length() {
    return fields
        + coordinates.values().length
        + (state.prior.components() - 1) * state.prior.mixing().terms()
        + traits.size()
        + state.dif.length;
  }

  /** Returns the score of one row of a block's pattern, given the block's first pattern. */
  private double[] score(RegressorBlock regressors, int first, int index) {
    double[] score = new double[length()];
    DoubleBuffer ofFields = DoubleBuffer.wrap(score, 0, fields);
    DoubleBuffer ofGlobals = DoubleBuffer.wrap(score).position(fields);
    ofGlobals.put(itemScore(first + index));
    for (int k = 1; k < state.prior.components(); k++) {
      double residual = pass.membership(k) - pass.weight(k);
      for (int term = 0; term < state.prior.mixing().terms(); term++) {
        ofGlobals.put(residual * regressors.column(term)[index]);
      }
      state.mixing.logOdds().get(k - 1).fields().forEach(field -> ofFields.put(residual));
    }
    traits.putScore(first + index, pass, ofFields, ofGlobals);
    double[] ofShifts = new double[state.dif.length];
    DifGroups groups = data.difGroups();
    gradient.addToShifts(1, groups.regressors(groups.of(first + index)), ofShifts);
    ofGlobals.put(ofShifts);
    return score;
  }

  /** Moves the pass to a pattern, and returns its gradient in the items' coordinates. */
  private double[] itemScore(int pattern) {
    pass.weigh(pattern);
    gradient.clear();
    for (int component = 0; component < state.prior.components(); component++) {
      if (pass.membership(component) > NEGLIGIBLE) {
        double[] weights = pass.probabilities(component, 1);
        for (Item item : categorical) {
          if (data.level(pattern, item) != SurveyData.MISSING) {
            pass.tables()
                .table(item, component)
                .addGradient(data.level(pattern, item), weights, gradient);
          }
        }
      }
    }
    numerics.clear();
    pass.addNumerics(1, numerics);
    numerics.addGradient(gradient);
    double[] score = new double[coordinates.values().length];
    coordinates.addGradient(gradient, score);
    return score;
  }
}
