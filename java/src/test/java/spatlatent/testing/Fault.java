package spatlatent.testing;

/** What a broken twin of a kernel gets wrong. */
public enum Fault {
  NONE,
  PRIOR,
  LIKELIHOOD
}
