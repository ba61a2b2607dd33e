package spatlatent.model.mixture;

/** The law of a component's errors, as Azzalini and Capitanio (2003) define it. */
public enum Family {
  NORMAL,
  T,
  SKEW_NORMAL,
  SKEW_T;

  boolean isSkewed() {
    return this == SKEW_NORMAL || this == SKEW_T;
  }

  boolean hasDf() {
    return this == T || this == SKEW_T;
  }
}
