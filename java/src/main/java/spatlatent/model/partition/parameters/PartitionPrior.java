package spatlatent.model.partition.parameters;

import spatlatent.math.CovariancePrior;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalPrior;
import spatlatent.model.partition.data.PartitionData;

/**
 * The priors of everything but the partition. Coefficients are ordered by term and then outcome.
 *
 * @param coefficients of the clusters' mean coefficients (mu0) and then the global ones (beta)
 * @param betweenCovariance of the covariance of a cluster's coefficients (T)
 * @param errors of the error covariance (Sigma)
 * @param distanceUnit how many of the user's units, in which draws are, make one of the sites'
 */
public record PartitionPrior(
    NormalPrior coefficients,
    CovariancePrior betweenCovariance,
    CovariancePrior errors,
    ProcessPrior process,
    double distanceUnit) {
  public static PartitionPrior from(PartitionSpec spec, NamedArrays arrays, PartitionData data) {
    return new PartitionPrior(
        NormalPrior.from(arrays, "coefficient"),
        covariance(arrays, "spread", data.effects()),
        covariance(arrays, "error", data.outcomes),
        ProcessPrior.from(spec, arrays, data.fittedSites()),
        arrays.has("distanceUnit") ? arrays.scalar("distanceUnit") : 1);
  }

  private static CovariancePrior covariance(NamedArrays arrays, String name, int dimension) {
    return arrays.has(name + "Upper")
        ? new UniformDeviations(dimension, arrays.scalar(name + "Upper"))
        : InverseWishartMixture.from(arrays, name, false);
  }
}
