package spatlatent.model.partition.parameters;

import spatlatent.field.FieldSpec;

/**
 * Which spatial partition model to fit.
 *
 * @param clusterErrors whether each cluster has its own error covariance
 * @param sweeps how many make one iteration
 */
public record PartitionSpec(
    Kind partition, FieldSpec field, boolean clusterErrors, int sweeps, boolean priorOnly) {

  /** The priors on the partition. */
  public enum Kind {
    NONE,
    CENTROID,
    RADIUS,
    NEIGHBOURS,
    AUXILIARY,
    DOUBLE_DIPPER,
    STICK_BREAKING,
    REGIONS
  }

  public PartitionSpec {
    field = FieldSpec.orNone(field);
  }

  /** Returns how many sites a global process conditions on, or 0 for the exact process. */
  public int neighbours() {
    return field.neighbours();
  }

  public boolean hasGlobalField() {
    return field.isPresent() && !field.perCluster();
  }
}
