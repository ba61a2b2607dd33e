package spatlatent.allocation;

import java.util.List;
import java.util.Optional;
import spatlatent.latent.FieldPrior;
import spatlatent.latent.FieldSteps;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.NestedFields;
import spatlatent.math.Rng;

/** The {@link FieldSteps} of the effects in a linear predictor, by area and by group. */
public final class EffectSteps {
  private final Optional<FieldSteps> areas;
  private final Optional<FieldSteps> groups;

  public EffectSteps(Optional<FieldPrior> field, Optional<FieldPrior> groupField) {
    areas = field.map(FieldSteps::new);
    groups = groupField.map(FieldSteps::new);
  }

  EffectSteps(MixingPrior prior) {
    this(prior.field(), prior.groupField());
  }

  FieldSteps of(MultivariateField field) {
    return (field.prior().byGroup() ? groups : areas).orElseThrow();
  }

  public void drawPrior(LinearPredictor predictor, Rng rng) {
    predictor.fields().forEach(field -> of(field).drawPrior(field, rng));
  }

  /** Updates each field's variance and dependence given its values, and any nested fields. */
  public void updateHyperparameters(
      List<LinearPredictor> predictors, Optional<NestedFields> nested, Rng rng) {
    for (LinearPredictor predictor : predictors) {
      for (MultivariateField field : predictor.fields()) {
        of(field).updateCovariance(field, rng);
        of(field).updateDependence(field, rng);
      }
    }
    nested.ifPresent(step -> predictors.forEach(predictor -> step.update(predictor, rng)));
  }
}
