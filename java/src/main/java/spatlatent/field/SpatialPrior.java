package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;
import spatlatent.math.NamedArrays;

/** The prior of a latent field with no scale of its own: its precisions and their parameter. */
public record SpatialPrior(PrecisionFamily family, ParameterRange range, boolean hasParameter) {

  /** Reads the "parameterRange", and the graph or sites that the family needs. */
  public static SpatialPrior from(SpatialSpec spec, NamedArrays arrays) {
    double[] ends = arrays.get("parameterRange");
    var range = new ParameterRange(ends[0], ends[1], spec.kind() != SpatialSpec.Kind.EDGE_CAR);
    PrecisionFamily family =
        switch (spec.kind()) {
          case INDEPENDENT ->
              new Independent(
                  new AreaGraph(
                      (int) arrays.scalar("areas"), new int[0], new int[0], new double[0]));
          case EDGE_CAR, DISTANCE_CAR ->
              new CarFamily(CarMatrices.from(spec, arrays), range, spec.rescale());
          case GAUSSIAN_PROCESS ->
              PrecisionFamily.process(Sites.from(arrays), spec.neighbours(), range);
        };
    return new SpatialPrior(family, range, spec.kind() != SpatialSpec.Kind.INDEPENDENT);
  }

  public int areas() {
    return family.layout().areas();
  }

  private record Independent(AreaGraph layout) implements PrecisionFamily {
    @Override
    public double evaluate(double position, double[] entries) {
      Arrays.fill(entries, 1);
      return 0;
    }
  }
}
