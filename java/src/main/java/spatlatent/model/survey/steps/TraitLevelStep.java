package spatlatent.model.survey.steps;

import spatlatent.latent.MultivariateField;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * Raises all the effects of a trait's field together, while each item's mean falls by its loading.
 * No row's likelihood changes, so the priors alone give the distance a normal distribution. This
 * ridge turns with the loadings, and in a large survey it is too narrow for a fixed metric.
 */
final class TraitLevelStep {
  private TraitLevelStep() {}

  static void update(SurveyState state, Rng rng) {
    for (int k = 0; k < state.traits.means().size(); k++) {
      for (MultivariateField field : state.traits.means().get(k).fields()) {
        // An intrinsic field sums to zero.
        if (!field.prior().structure().isIntrinsic()) {
          update(state, k, field, rng);
        }
      }
    }
  }

  private static void update(SurveyState state, int component, MultivariateField field, Rng rng) {
    double[] effects = field.values()[0];
    double linear = slopeOfPrior(field);
    Vectors.shift(1, effects, effects.length);
    double precision = linear - slopeOfPrior(field);
    CoefficientPrior prior = state.prior.coefficients();
    for (Item item : state.prior.items()) {
      var variances = prior.draw(item, state.items, k -> true, rng);
      for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
        double[] own = state.items.coefficients[component][dim];
        linear += own[1] * (own[0] - prior.centre(dim, 0)) / variances.at(dim, 0);
        precision += own[1] * own[1] / variances.at(dim, 0);
      }
    }
    double rise = linear / precision + rng.normal() / Math.sqrt(precision);
    Vectors.shift(rise - 1, effects, effects.length);
    for (double[] own : state.items.coefficients[component]) {
      own[0] -= rise * own[1];
    }
  }

  private static double slopeOfPrior(MultivariateField field) {
    double[][] gradient = new double[1][field.prior().areas()];
    field.logDensity(gradient);
    return Vectors.sum(gradient[0], 0, gradient[0].length);
  }
}
