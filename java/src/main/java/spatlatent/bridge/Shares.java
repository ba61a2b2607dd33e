package spatlatent.bridge;

import spatlatent.allocation.AreaShares;

/** What R asks of a mixture's weights. */
public final class Shares {
  private Shares() {}

  /** See {@link AreaShares#summarise}. */
  public static Job byArea(Inputs inputs, int components, double probability) {
    return new Job(() -> AreaShares.summarise(inputs.take(), components, probability));
  }
}
