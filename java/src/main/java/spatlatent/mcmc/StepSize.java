package spatlatent.mcmc;

/** A proposal's step size, tuned to an acceptance rate by Robbins and Monro's (1951) method. */
public final class StepSize {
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

  public void set(double saved) {
    value = saved;
  }

  public void beginTuning() {
    tuning = true;
    updates = 0;
    averageLog = Math.log(value);
  }

  /** Learns from one proposal's probability of acceptance, if tuning. */
  public void observe(double acceptance) {
    if (tuning) {
      updates++;
      double gain = Math.pow(updates + 1.0, -0.6);
      value = Math.min(largest, value * Math.exp(gain * (acceptance - targetAcceptance)));
      averageLog += 2 * (Math.log(value) - averageLog) / (updates + 1);
    }
  }

  /** Settles on an average that favours the later values. */
  public void endTuning() {
    tuning = false;
    value = Math.exp(averageLog);
  }
}
