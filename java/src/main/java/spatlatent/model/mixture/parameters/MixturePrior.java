package spatlatent.model.mixture.parameters;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.allocation.MixingPrior;
import spatlatent.field.FieldMap;
import spatlatent.latent.FieldPrior;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalPrior;
import spatlatent.observation.ErrorFamily;

/**
 * The priors of the spatial mixture, alike for every component.
 *
 * @param coefficients one for each outcome
 */
public record MixturePrior(
    List<NormalPrior> coefficients,
    InverseWishartMixture errors,
    Optional<FieldPrior> field,
    Optional<FieldPrior> groupField,
    MixingPrior mixing,
    List<VaryingTerm> varying,
    ShapePrior shape) {

  /** Reads the map and the arrays in the scopes "means", "mixing", "varying" and "shape". */
  public static MixturePrior from(MixtureSpec spec, NamedArrays arrays) {
    var map = new FieldMap(arrays);
    NamedArrays means = arrays.within("means");
    var errors = InverseWishartMixture.from(means, "error", spec.diagonalErrors());
    return new MixturePrior(
        IntStream.range(0, errors.dimension())
            .mapToObj(j -> NormalPrior.from(means.within("outcome" + j), "coefficient"))
            .toList(),
        errors,
        FieldPrior.from(means, map, spec.field(), spec.diagonalField()),
        FieldPrior.ofGroups(means, spec.diagonalField()),
        MixingPrior.from(
            arrays.within("mixing"), spec.components(), map, spec.mixingField(), spec.sparse()),
        VaryingTerm.listFrom(spec, arrays.within("varying"), map),
        ShapePrior.from(spec, arrays.within("shape"), map));
  }

  public MixturePrior withComponents(int count) {
    return new MixturePrior(
        coefficients, errors, field, groupField, mixing.withComponents(count), varying, shape);
  }

  public MixturePrior asNormal() {
    return new MixturePrior(
        coefficients, errors, field, groupField, mixing, varying, ShapePrior.NORMAL);
  }

  public boolean isNormal() {
    return shape.family() == ErrorFamily.NORMAL;
  }

  public int components() {
    return mixing.components();
  }

  public int outcomes() {
    return coefficients.size();
  }

  public int terms() {
    return coefficients.get(0).mean().length;
  }
}
