package spatlatent.observation;

/** The mean and variance of an observation. */
public record Moments(double mean, double variance) {}
