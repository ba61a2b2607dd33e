package spatlatent.summary;

/** What a {@link Predictor} summarises of a new row's outcomes. */
public enum Feature {
  /** Their mean, with the interval of a new observation. */
  OBSERVATION,
  /** Their mean, with the interval of that mean. */
  MEAN,

  /** The same of a fitted row, but with its own true values in its measured outcomes. */
  OWN_MEAN,
  /** The probability that they lie between the query's "lower" and "upper" bounds. */
  PROBABILITY,
  /** Their density at each of the query's "points". */
  DENSITY,
  /** A draw of what would be recorded of them all, under each batch's "seeds". */
  REPLICATE,
  /** In place of the outcomes, each component's mixing weight. */
  SHARE
}
