package spatlatent.allocation;

import java.util.Optional;
import spatlatent.latent.FieldSteps;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.math.Rng;

/** The {@link FieldSteps} of the effects in the log odds, by area and by group. */
record EffectSteps(Optional<FieldSteps> areas, Optional<FieldSteps> groups) {
  EffectSteps(MixingPrior prior) {
    this(prior.field().map(FieldSteps::new), prior.groupField().map(FieldSteps::new));
  }

  FieldSteps of(MultivariateField field) {
    return (field.prior().byGroup() ? groups : areas).orElseThrow();
  }

  void drawPrior(LinearPredictor logOdds, Rng rng) {
    logOdds.fields().forEach(field -> of(field).drawPrior(field, rng));
  }
}
