package spatlatent.field;

/**
 * Which family of precisions a latent field has.
 *
 * @param rescale whether a CAR is rescaled to give every area variance 1
 * @param neighbours how many a Gaussian process conditions on, or 0 for the exact process
 */
public record SpatialSpec(Kind kind, boolean rescale, int neighbours) {
  /** The kinds of family. */
  public enum Kind {
    INDEPENDENT,
    EDGE_CAR,
    DISTANCE_CAR,
    GAUSSIAN_PROCESS
  }
}
