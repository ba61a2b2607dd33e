package spatlatent.model.mixture.parameters;

import java.util.List;
import java.util.stream.IntStream;
import spatlatent.field.FieldMap;
import spatlatent.latent.FieldPrior;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.NamedArrays;
import spatlatent.math.Vectors;

/**
 * A term whose coefficient has a field. The field multiplies the term less its centre, so that the
 * field in the means describes a typical row, whatever the term's origin.
 */
public record VaryingTerm(int term, double centre, FieldPrior field) {
  /** Reads any "terms" and their "centres", and each one's field in the scopes "term0" and on. */
  static List<VaryingTerm> listFrom(MixtureSpec spec, NamedArrays arrays, FieldMap map) {
    int[] terms = spec.varyingField().isPresent() ? arrays.integers("terms") : new int[0];
    return IntStream.range(0, terms.length)
        .mapToObj(
            i ->
                new VaryingTerm(
                    terms[i],
                    arrays.get("centres")[i],
                    FieldPrior.from(
                            arrays.within("term" + i),
                            map,
                            spec.varyingField(),
                            spec.diagonalField())
                        .orElseThrow()))
        .toList();
  }

  /** Sets out to each cell's value times its centred term. */
  public void multiply(RegressorBlock regressors, double[] values, double[] out) {
    Vectors.multiply(values, regressors.column(term), out, regressors.size());
    Vectors.addScaled(-centre, values, out, regressors.size());
  }
}
