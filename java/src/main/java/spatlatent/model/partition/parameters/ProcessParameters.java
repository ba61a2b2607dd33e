package spatlatent.model.partition.parameters;

/**
 * A latent process's variance and its field's parameter.
 *
 * @param decay that of a Gaussian process, or the dependence of a field on a graph, or else 0
 */
public record ProcessParameters(double variance, double decay) {
  ProcessParameters withVariance(double value) {
    return new ProcessParameters(value, decay);
  }

  ProcessParameters withDecay(double value) {
    return new ProcessParameters(variance, value);
  }
}
