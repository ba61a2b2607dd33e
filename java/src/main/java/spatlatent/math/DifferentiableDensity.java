package spatlatent.math;

/** A log density with its gradient, as Hamiltonian steps and optimisers take it. */
@FunctionalInterface
public interface DifferentiableDensity {
  /**
   * Sets the gradient. Returns the log density if valueWanted, and otherwise an arbitrary number.
   */
  double evaluate(double[] point, double[] gradient, boolean valueWanted);
}
