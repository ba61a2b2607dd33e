package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import spatlatent.latent.Information;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Runs;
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
  private final List<Item> categorical;
  private final ItemParameters gradient;
  private final ItemRegressions numerics;

  SurveyScores(SurveyData data, SurveyState state, SurveyPass pass, ItemCoordinates coordinates) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    this.coordinates = coordinates;
    categorical = state.prior.categoricalItems();
    gradient = new ItemParameters(state.prior);
    numerics = new ItemRegressions(state, state.prior.numericItems());
  }

  /** Takes the number of fields, whose columns come before the globals. */
  void addOuterProducts(Information information, int fields) {
    pass.prepare(true);
    double[][] scores = new double[length(fields)][RegressorBlock.CAPACITY];
    int first = 0;
    for (RegressorBlock regressors : data.blocks()) {
      Workers.stopIfCancelled();
      for (int i = 0; i < regressors.size(); i++) {
        double[] score = score(regressors, first, i, fields);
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
  void forEachRow(ObjIntConsumer<double[]> action, int fields) {
    pass.prepare(true);
    Runs rows = data.rowsOfPatterns();
    int first = 0;
    for (RegressorBlock regressors : data.blocks()) {
      Workers.stopIfCancelled();
      for (int i = 0; i < regressors.size(); i++) {
        double[] score = score(regressors, first, i, fields);
        IntStream.range(rows.start(first + i), rows.end(first + i))
            .forEach(row -> action.accept(score, row));
      }
      first += regressors.size();
    }
  }

  private int length(int fields) {
    return fields
        + coordinates.values().length
        + (state.prior.components() - 1) * state.prior.mixing().terms();
  }

  /** Returns the score of one row of a block's pattern, given the block's first pattern. */
  private double[] score(RegressorBlock regressors, int first, int index, int fields) {
    double[] score = new double[length(fields)];
    double[] items = itemScore(first + index);
    System.arraycopy(items, 0, score, fields, items.length);
    for (int k = 1, next = fields + items.length; k < state.prior.components(); k++) {
      double residual = pass.membership(k) - pass.weight(k);
      for (int term = 0; term < state.prior.mixing().terms(); term++) {
        score[next++] = residual * regressors.column(term)[index];
      }
      int fieldsEach = fields / (state.prior.components() - 1);
      Arrays.fill(score, (k - 1) * fieldsEach, k * fieldsEach, residual);
    }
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
