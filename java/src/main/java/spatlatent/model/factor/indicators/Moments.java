package spatlatent.model.factor.indicators;

/** The mean and variance of an observation. */
public record Moments(double mean, double variance) {}
