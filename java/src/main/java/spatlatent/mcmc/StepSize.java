package spatlatent.mcmc;

import spatlatent.math.NamedArrays;

/**
 * A proposal's step size, whose logarithm warm-up tunes to an acceptance rate by stochastic
 * approximation. See Robbins and Monro (1951), "A stochastic approximation method", Annals of
 * Mathematical Statistics 22.
 */
public final class StepSize implements Tunable {
  /**
   * The gain falls as this power of the number of updates. Convergence needs a power above 0.5 and
   * at most 1; a low one recovers quickly from a poor start, and averaging removes its noise.
   */
  private static final double GAIN_DECAY = 0.6;

  private final double targetAcceptance;
  private final double largest;
  private double value;
  private double averageLog;
  private int updates;
  private boolean tuning;

  public StepSize(double initial, double largest, double targetAcceptance) {
    this.targetAcceptance = targetAcceptance;
    this.largest = largest;
    value = initial;
  }

  public double get() {
    return value;
  }

  boolean isTuning() {
    return tuning;
  }

  public void set(double saved) {
    value = saved;
  }

  @Override
  public void beginTuning() {
    tuning = true;
    updates = 0;
    averageLog = Math.log(value);
  }

  /** Learns from one proposal's probability of acceptance, if tuning. */
  public void observe(double acceptance) {
    if (tuning) {
      updates++;
      double gain = Math.pow(updates + 1.0, -GAIN_DECAY);
      value = Math.min(largest, value * Math.exp(gain * (acceptance - targetAcceptance)));
      averageLog += 2 * (Math.log(value) - averageLog) / (updates + 1);
    }
  }

  /** Settles on an average that favours the later values. */
  @Override
  public void endTuning() {
    tuning = false;
    value = Math.exp(averageLog);
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("stepSize", value);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    value = in.scalar("stepSize");
  }
}
