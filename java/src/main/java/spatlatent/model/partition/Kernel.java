package spatlatent.model.partition;

/** The covariance function variance * exp(-decay * distance). */
record Kernel(double variance, double decay) {}
