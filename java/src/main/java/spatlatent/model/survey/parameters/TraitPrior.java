package spatlatent.model.survey.parameters;

import java.util.Optional;
import spatlatent.allocation.EffectSteps;
import spatlatent.field.FieldMap;
import spatlatent.field.FieldSpec;
import spatlatent.latent.FieldPrior;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.Terms;
import spatlatent.math.NamedArrays;

/**
 * The prior of the regression of each component's traits. Its covariates are centred, and the
 * items' means take the place of an intercept.
 *
 * @param variances of the coefficients, whose means are 0 so that a trait may run either way
 */
public record TraitPrior(
    double[] variances, Optional<FieldPrior> field, Optional<FieldPrior> groupField) {
  public static final TraitPrior NONE =
      new TraitPrior(new double[0], Optional.empty(), Optional.empty());

  /** Reads any "variance" of each coefficient, and the priors of any fields. */
  static TraitPrior from(NamedArrays arrays, FieldMap map, FieldSpec field) {
    return new TraitPrior(
        arrays.has("variance") ? arrays.get("variance") : new double[0],
        FieldPrior.from(arrays, map, field, false),
        FieldPrior.ofGroups(arrays, false));
  }

  public boolean isPresent() {
    return variances.length > 0 || field.isPresent();
  }

  Terms terms() {
    return new Terms(
        Terms.effects(
            field,
            new MultivariateField.Names("trait_tau2", "trait_zeta", "trait_decay", "trait_effect"),
            groupField,
            new MultivariateField.Names("trait_group_tau2", "", "trait_group")),
        variances.length,
        false);
  }

  public EffectSteps effectSteps() {
    return new EffectSteps(field, groupField);
  }
}
