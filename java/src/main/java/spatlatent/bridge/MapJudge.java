package spatlatent.bridge;

import spatlatent.summary.MapAgreement;

/** A {@link MapAgreement}, for draws that R streams past in batches. */
public final class MapJudge {
  private final MapAgreement agreement;

  public MapJudge(int size, int halves, boolean standardise) {
    agreement = new MapAgreement(size, halves, standardise);
  }

  /** Counts the halves from 1. */
  public void observe(int half, double[] draws) {
    agreement.observe(half - 1, draws);
  }

  public double[] rhats() {
    return agreement.rhats();
  }
}
