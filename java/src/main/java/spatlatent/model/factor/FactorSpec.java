package spatlatent.model.factor;

import spatlatent.field.SpatialSpec;

/** Which spatial factor model to fit. */
public record FactorSpec(int factors, SpatialSpec field, boolean priorOnly) {}
