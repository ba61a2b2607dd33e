package spatlatent.bridge;

import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;

/** Gives R the engine's thresholds, so that it keeps no copy. */
public final class Switches {
  private Switches() {}

  /** Takes the name of a {@link Threshold}. */
  public static double threshold(String name) {
    return Thresholds.USUAL.of(Threshold.valueOf(name));
  }
}
