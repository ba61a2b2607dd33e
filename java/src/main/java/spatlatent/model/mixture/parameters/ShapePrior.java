package spatlatent.model.mixture.parameters;

import java.util.Optional;
import spatlatent.field.FieldMap;
import spatlatent.latent.FieldPrior;
import spatlatent.math.NamedArrays;
import spatlatent.observation.ErrorFamily;

/**
 * The priors of a component's skewness and degrees of freedom, as far as its family has them.
 *
 * @param skewnessVariance of each outcome's skewness, which is normal about 0
 * @param field in the skewness
 * @param dfShape of the gamma prior on the degrees of freedom less 1
 */
public record ShapePrior(
    ErrorFamily family,
    double[] skewnessVariance,
    Optional<FieldPrior> field,
    double dfShape,
    double dfRate) {
  static final ShapePrior NORMAL =
      new ShapePrior(ErrorFamily.NORMAL, new double[0], Optional.empty(), 0, 0);

  static ShapePrior from(MixtureSpec spec, NamedArrays arrays, FieldMap map) {
    ErrorFamily family = spec.family();
    return new ShapePrior(
        family,
        family.isSkewed() ? arrays.get("skewnessVariance") : new double[0],
        FieldPrior.from(arrays, map, spec.skewField(), spec.diagonalField()),
        family.hasDf() ? arrays.scalar("dfShape") : 0,
        family.hasDf() ? arrays.scalar("dfRate") : 0);
  }
}
