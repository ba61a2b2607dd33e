package spatlatent.mcmc;

import java.util.function.ToDoubleFunction;

/** The value of every {@link Threshold}. A test sets one to force its switch either way. */
public record Thresholds(ToDoubleFunction<Threshold> values) {
  public static final Thresholds USUAL = new Thresholds(Threshold::usual);

  public double of(Threshold threshold) {
    return values.applyAsDouble(threshold);
  }

  public boolean isOver(Threshold threshold, double measure) {
    return measure > of(threshold);
  }

  public boolean isUnder(Threshold threshold, double measure) {
    return measure < of(threshold);
  }

  public Thresholds with(Threshold changed, double value) {
    return new Thresholds(threshold -> threshold == changed ? value : of(threshold));
  }
}
