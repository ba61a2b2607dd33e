package spatlatent.model.outcome;

import java.util.Optional;
import spatlatent.field.FieldMap;
import spatlatent.latent.FieldPrior;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.Terms;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalPrior;

/**
 * The priors of the outcome's regression, and of the latent variable's own.
 *
 * @param logSpread of a trait's residual deviation; otherwise of no values
 */
record OutcomePrior(
    OutcomeSpec spec,
    NormalPrior coefficients,
    InverseWishartMixture errors,
    Optional<FieldPrior> field,
    NormalPrior latentCoefficients,
    Optional<FieldPrior> latentField,
    NormalPrior logSpread) {
  /**
   * Reads the map and the scope "means" as a mixture does, and the scope "latent" with its own map.
   */
  static OutcomePrior from(OutcomeSpec spec, NamedArrays arrays) {
    NamedArrays means = arrays.within("means");
    NamedArrays latent = arrays.within("latent");
    return new OutcomePrior(
        spec,
        NormalPrior.from(means.within("outcome0"), "coefficient"),
        InverseWishartMixture.from(means, "error", !spec.family().hasErrors()),
        FieldPrior.from(means, new FieldMap(arrays), spec.field(), false),
        NormalPrior.from(latent, "coefficient"),
        FieldPrior.from(latent, new FieldMap(latent), spec.latentField(), false),
        NormalPrior.from(latent, "logSpread"));
  }

  Terms means() {
    return terms(field, "", coefficients, spec.offset());
  }

  Terms latent() {
    return terms(latentField, "latent_", latentCoefficients, false);
  }

  private static Terms terms(
      Optional<FieldPrior> own, String prefix, NormalPrior prior, boolean offset) {
    var names =
        new MultivariateField.Names(
            prefix + "Lambda", prefix + "xi", prefix + "decay", prefix + "phi");
    return new Terms(
        Terms.effects(own, names, Optional.empty(), names), prior.mean().length, offset);
  }
}
