package spatlatent.latent;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;
import spatlatent.math.Vectors;

/**
 * What a {@link LinearPredictor} is made of.
 *
 * @param coefficients how many regressors have one
 * @param offset whether a further regressor for each response is its {@link Offset}
 */
public record Terms(List<FieldTerm> fields, int coefficients, boolean offset) {
  /** Reads the rows' "regressors", and puts after them any "offset" of each response. */
  public static Table regressorsFrom(NamedArrays arrays, int rows) {
    double[] offsets = arrays.has("offset") ? arrays.get("offset") : new double[0];
    return new Table(Vectors.concatenate(arrays.get("regressors"), offsets), rows);
  }

  /** Lists any effects of areas and of groups, which come before other fields. */
  public static List<FieldTerm> effects(
      Optional<FieldPrior> areas,
      MultivariateField.Names areaNames,
      Optional<FieldPrior> groups,
      MultivariateField.Names groupNames) {
    return Stream.concat(
            areas.stream().<FieldTerm>map(prior -> new Effects(prior, areaNames)),
            groups.stream().map(prior -> new Effects(prior, groupNames)))
        .toList();
  }

  /** Returns one response's terms: the fields, the coefficients and any offset. */
  List<Term> of(int response) {
    Stream<Term> fixed =
        offset
            ? Stream.of(new Coefficients(coefficients), new Offset(coefficients + response))
            : Stream.of(new Coefficients(coefficients));
    return Stream.concat(fields.stream(), fixed).toList();
  }

  /** Returns the position among the fields of the groups' or the areas' effects, or else -1. */
  int indexOfEffects(boolean byGroup) {
    for (int i = 0; i < fields.size(); i++) {
      if (fields.get(i) instanceof Effects effects && effects.prior().byGroup() == byGroup) {
        return i;
      }
    }
    return -1;
  }

  /** Returns the coefficients and the effects of areas and groups, which have conjugate steps. */
  public Terms conjugate() {
    return new Terms(
        fields.stream().filter(Effects.class::isInstance).toList(), coefficients, false);
  }
}
