package spatlatent.model.outcome;

import spatlatent.field.FieldSpec;
import spatlatent.observation.ErrorFamily;

/**
 * Which regression to fit. R leaves out a normal family and absent fields.
 *
 * @param levels at how many latent values the regressors are given: each component, or 0 and 1
 * @param latentField in the latent variable's own regression on the covariates
 */
public record OutcomeSpec(
    Kind latent,
    int levels,
    ErrorFamily family,
    FieldSpec field,
    FieldSpec latentField,
    boolean offset) {
  /** What the latent variable is. */
  public enum Kind {
    INDEX,
    TRAIT,
    COMPONENT
  }

  public OutcomeSpec {
    family = family == null ? ErrorFamily.NORMAL : family;
    field = FieldSpec.orNone(field);
    latentField = FieldSpec.orNone(latentField);
  }
}
