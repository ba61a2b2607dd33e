package spatlatent.model.survey.prediction;

import java.util.Arrays;
import java.util.function.ToIntFunction;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;

/** The chances of answers within each component, averaged over some rows' covariates and areas. */
final class PopulationAnswers {
  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;

  /** By group whose items work alike, component and node: the rows' weight there. */
  private final double[][][] masses;

  /** Takes rows that have no answers. */
  PopulationAnswers(SurveyData data, SurveyState state, TraitAccuracy accuracy) {
    this.data = data;
    this.state = state;
    pass = new SurveyPass(data, state, accuracy);
    masses = new double[data.difGroups().count()][state.prior.components()][];
  }

  /** Takes up the current state. */
  void update() {
    pass.prepare(false);
    for (double[][] group : masses) {
      Arrays.setAll(group, k -> new double[pass.tables().rule(k).count()]);
    }
    for (int pattern = 0; pattern < data.patterns(); pattern++) {
      pass.weigh(pattern);
      double[][] own = masses[data.difGroups().of(pattern)];
      for (int k = 0; k < own.length; k++) {
        Vectors.addScaled(1, pass.probabilities(k, data.size(pattern)), own[k], own[k].length);
      }
    }
  }

  /** Takes each categorical item's level, which may be {@link SurveyData#MISSING}. */
  double chance(int component, ToIntFunction<Item> levels) {
    double joint = 0;
    double total = 0;
    for (int group = 0; group < masses.length; group++) {
      double[] weights = masses[group][component].clone();
      total += Vectors.sum(weights, 0, weights.length);
      for (Item item : state.prior.categoricalItems()) {
        int level = levels.applyAsInt(item);
        if (level != SurveyData.MISSING) {
          double[] chances = pass.tables(group).table(item, component).probabilities(level);
          Vectors.multiply(weights, chances, weights, weights.length);
        }
      }
      joint += Vectors.sum(weights, 0, weights.length);
    }
    return joint / total;
  }
}
