package spatlatent.allocation;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import spatlatent.latent.FieldLikelihood;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.PartialLikelihood;

/** A mixture's likelihood, which knows the component that each of its variables belongs to. */
public interface ComponentLikelihood extends FieldLikelihood {
  /** Returns each field's component. */
  int[] fieldOwners();

  /** Returns each global parameter's component, or 0 if all share it. */
  int[] globalOwners();

  /** Returns the log likelihood alone. */
  double logLikelihood();

  /**
   * Returns the likelihood of some components' variables alone, with or without groups' effects.
   */
  default FieldLikelihood part(IntPredicate components, boolean withGroups) {
    return part(components, field -> withGroups || !field.prior().byGroup());
  }

  /** Returns it with only some of their fields. */
  default FieldLikelihood part(IntPredicate components, Predicate<MultivariateField> kept) {
    int[] fields = fieldOwners();
    int[] globals = globalOwners();
    IntPredicate keepsField = i -> components.test(fields[i]) && kept.test(fields().get(i).field());
    boolean all =
        IntStream.range(0, fields.length).allMatch(keepsField)
            && Arrays.stream(globals).allMatch(components);
    return all ? this : new PartialLikelihood(this, keepsField, i -> components.test(globals[i]));
  }

  /** Returns the likelihood of the first components' variables alone. */
  default FieldLikelihood leading(int components) {
    return part(k -> k < components, true);
  }
}
