package spatlatent.design;

import java.util.List;
import java.util.function.ObjIntConsumer;
import spatlatent.latent.FieldLikelihood;
import spatlatent.latent.Information;

/** A weighted likelihood whose gradient can be taken apart, into each row's and the prior's. */
public interface ScoredLikelihood extends FieldLikelihood {
  /**
   * Hands over each row's unweighted score, and the row's number. A score has the fields' columns
   * at the row's area, and then the globals. The array is reused, and must not be changed.
   */
  void forEachScore(ObjIntConsumer<double[]> action);

  /** Adds the gradient of the globals' log prior alone. */
  void addPriorGradient();

  /** Adds a positive definite estimate of that prior's curvature. */
  void addPriorInformation(Information information);

  /** Returns the directions of the globals that change no row's likelihood, such as rotations. */
  default List<double[]> flatDirections() {
    return List.of();
  }
}
