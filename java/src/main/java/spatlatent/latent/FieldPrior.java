package spatlatent.latent;

import java.util.Optional;
import spatlatent.field.Field;
import spatlatent.field.FieldMap;
import spatlatent.field.FieldSpec;
import spatlatent.field.ParameterRange;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.NamedArrays;

/**
 * The prior of a {@link MultivariateField}. Its columns share one spatial structure, whose
 * parameter is uniform on its range, and have a covariance between them.
 *
 * @param byGroup whether its areas are the groups of a second grouping
 */
public record FieldPrior(Field structure, InverseWishartMixture covariance, boolean byGroup) {
  public FieldPrior(Field structure, InverseWishartMixture covariance) {
    this(structure, covariance, false);
  }

  /** Reads any independent effects of groups: their number as "group.areas", and their prior. */
  public static Optional<FieldPrior> ofGroups(NamedArrays arrays, boolean diagonal) {
    NamedArrays own = arrays.within("group");
    return from(
            own,
            new FieldMap(own),
            own.has("fieldDf") ? FieldSpec.of("iid") : FieldSpec.NONE,
            diagonal)
        .map(prior -> new FieldPrior(prior.structure, prior.covariance, true));
  }

  boolean isIndependent() {
    return structure.isIndependent();
  }

  /** Reads the arrays "fieldDf" and "fieldScale", and any "parameterRange" and edges' weights. */
  public static Optional<FieldPrior> from(
      NamedArrays arrays, FieldMap map, FieldSpec spec, boolean diagonal) {
    if (!spec.isPresent()) {
      return Optional.empty();
    }
    return Optional.of(
        new FieldPrior(
            spec.on(map.weightedBy(arrays), ParameterRange.from(arrays)),
            InverseWishartMixture.from(arrays, "field", diagonal)));
  }

  public int dimension() {
    return covariance.dimension();
  }

  public int areas() {
    return structure.areas();
  }
}
