package spatlatent.model.mixture.parameters;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.allocation.MixingPrior;
import spatlatent.field.FieldMap;
import spatlatent.latent.FieldPrior;
import spatlatent.latent.FieldTerm;
import spatlatent.latent.MultivariateField.Names;
import spatlatent.latent.Terms;
import spatlatent.latent.VaryingSlope;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalPrior;
import spatlatent.observation.ErrorFamily;

/**
 * The priors of the spatial mixture, alike for every component.
 *
 * @param coefficients one for each outcome
 * @param offset whether the last regressors of the means are the outcomes' offsets
 */
public record MixturePrior(
    List<NormalPrior> coefficients,
    InverseWishartMixture errors,
    Optional<FieldPrior> field,
    Optional<FieldPrior> groupField,
    MixingPrior mixing,
    List<VaryingSlope> varying,
    boolean offset,
    ShapePrior shape) {

  /** Reads the map and the arrays in the scopes "means", "mixing", "varying" and "shape". */
  public static MixturePrior from(MixtureSpec spec, NamedArrays arrays) {
    var map = new FieldMap(arrays);
    NamedArrays means = arrays.within("means");
    var errors =
        InverseWishartMixture.from(
            means, "error", spec.diagonalErrors() || !spec.family().hasErrors());
    return new MixturePrior(
        IntStream.range(0, errors.dimension())
            .mapToObj(j -> NormalPrior.from(means.within("outcome" + j), "coefficient"))
            .toList(),
        errors,
        FieldPrior.from(means, map, spec.field(), spec.diagonalField()),
        FieldPrior.ofGroups(means, spec.diagonalField()),
        MixingPrior.from(
            arrays.within("mixing"), spec.components(), map, spec.mixingField(), spec.sparse()),
        slopesFrom(spec, arrays.within("varying"), map),
        spec.offset(),
        ShapePrior.from(spec, arrays.within("shape"), map));
  }

  /** Reads any "terms" and their "centres", and each one's field in the scopes "term0" and on. */
  private static List<VaryingSlope> slopesFrom(MixtureSpec spec, NamedArrays arrays, FieldMap map) {
    int[] terms = spec.varyingField().isPresent() ? arrays.integers("terms") : new int[0];
    return IntStream.range(0, terms.length)
        .mapToObj(
            i ->
                new VaryingSlope(
                    terms[i],
                    arrays.get("centres")[i],
                    FieldPrior.from(
                            arrays.within("term" + i),
                            map,
                            spec.varyingField(),
                            spec.diagonalField())
                        .orElseThrow(),
                    new Names("slope_Lambda", "slope_xi", "slope_decay", "slope")))
        .toList();
  }

  /** Returns the terms of a component's means. */
  public Terms means() {
    List<FieldTerm> effects =
        Terms.effects(
            field,
            new Names("Lambda", "xi", "decay", "phi"),
            groupField,
            new Names("group_Lambda", "", "group"));
    return new Terms(Stream.concat(effects.stream(), varying.stream()).toList(), terms(), offset);
  }

  public MixturePrior withComponents(int count) {
    return new MixturePrior(
        coefficients,
        errors,
        field,
        groupField,
        mixing.withComponents(count),
        varying,
        offset,
        shape);
  }

  public MixturePrior asNormal() {
    return new MixturePrior(
        coefficients, errors, field, groupField, mixing, varying, offset, ShapePrior.NORMAL);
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
