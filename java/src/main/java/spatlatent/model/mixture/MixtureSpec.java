package spatlatent.model.mixture;

import spatlatent.field.FieldKind;

/** Which submodel of the spatial mixture to fit. */
public record MixtureSpec(
    int components,
    FieldKind field,
    FieldKind mixingField,
    boolean diagonalErrors,
    boolean diagonalField,
    boolean priorOnly) {}
