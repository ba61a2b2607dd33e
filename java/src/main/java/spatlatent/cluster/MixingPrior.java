package spatlatent.cluster;

import java.util.Optional;
import spatlatent.field.CarPrior;
import spatlatent.field.FieldKind;
import spatlatent.graph.AreaGraph;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalPrior;

/** The prior of the log odds of each component against the first. */
public record MixingPrior(int components, NormalPrior coefficients, Optional<CarPrior> field) {

  /** Reads the arrays "coefficientMean" and "coefficientPrecision", and those of the field. */
  public static MixingPrior from(
      NamedArrays arrays, int components, AreaGraph graph, FieldKind kind) {
    return new MixingPrior(
        components,
        NormalPrior.from(arrays, "coefficient"),
        CarPrior.from(arrays, graph, kind, false));
  }

  public int terms() {
    return coefficients.mean().length;
  }
}
