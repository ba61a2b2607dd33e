package spatlatent.model.factor.parameters;

import spatlatent.field.FieldSpec;

/** Which spatial factor model to fit. */
public record FactorSpec(int factors, FieldSpec field, boolean priorOnly) {}
