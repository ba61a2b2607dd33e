package spatlatent.model.mixture.parameters;

import spatlatent.field.FieldSpec;
import spatlatent.observation.ErrorFamily;

/**
 * Which submodel of the spatial mixture to fit. R leaves out a normal family and absent fields.
 *
 * @param sparse whether the data may leave some components empty
 * @param offset whether the means have one
 */
public record MixtureSpec(
    int components,
    FieldSpec field,
    FieldSpec mixingField,
    boolean diagonalErrors,
    boolean diagonalField,
    boolean priorOnly,
    ErrorFamily family,
    FieldSpec skewField,
    FieldSpec varyingField,
    boolean sparse,
    boolean offset) {
  public MixtureSpec {
    family = family == null ? ErrorFamily.NORMAL : family;
    field = FieldSpec.orNone(field);
    mixingField = FieldSpec.orNone(mixingField);
    skewField = FieldSpec.orNone(skewField);
    varyingField = FieldSpec.orNone(varyingField);
  }
}
