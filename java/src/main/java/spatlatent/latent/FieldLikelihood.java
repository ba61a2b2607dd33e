package spatlatent.latent;

import java.util.Arrays;
import java.util.List;

/**
 * What {@link JointStep} needs of a model with CAR fields and a few global parameters, the globals,
 * which are those that belong to no area.
 */
public interface FieldLikelihood {
  /** Live values, which the step moves in place, and the array that receives their gradient. */
  record Block(double[] values, double[] gradient) {}

  /** A live field, and the arrays that receive its gradient, by column and area. */
  record FieldBlock(MultivariateField field, double[][] gradient) {}

  List<Block> globals();

  List<FieldBlock> fields();

  /** Returns how any groups meet the areas. */
  default Crossing crossing() {
    return Crossing.NONE;
  }

  default void clearGradients() {
    globals().forEach(block -> Arrays.fill(block.gradient(), 0));
    fields().forEach(block -> Arrays.stream(block.gradient()).forEach(own -> Arrays.fill(own, 0)));
  }

  /** Brings any global that is a transformation of the model's state up to date with that state. */
  default void unconstrain() {}

  /** Brings the model's state up to date with the globals. */
  default void constrain() {}

  /**
   * Adds the gradient of the log likelihood and of the globals' log prior, and returns their value
   * if it is wanted. The fields' own prior is left out.
   */
  double logDensity(boolean valueWanted);

  /** Adds a positive definite estimate of minus the Hessian of {@link #logDensity}. */
  void addInformation(Information information);
}
