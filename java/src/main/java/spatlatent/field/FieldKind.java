package spatlatent.field;

/** The spatial field of a linear predictor, if any. */
public enum FieldKind {
  NONE,
  INTRINSIC,
  PROPER
}
