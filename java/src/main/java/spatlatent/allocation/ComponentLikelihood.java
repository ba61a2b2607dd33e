package spatlatent.allocation;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.latent.FieldLikelihood;
import spatlatent.latent.PartialLikelihood;

/** A mixture's likelihood, which knows the component that each of its variables belongs to. */
public interface ComponentLikelihood extends FieldLikelihood {
  /** Returns each field's component. */
  int[] fieldOwners();

  /** Returns each global parameter's component, or 0 if all share it. */
  int[] globalOwners();

  /** Returns the likelihood of all but the groups' effects. */
  default FieldLikelihood givenGroups() {
    return new PartialLikelihood(this, i -> !fields().get(i).field().prior().byGroup(), i -> true);
  }

  /** Returns the likelihood of the first components' variables alone. */
  default FieldLikelihood leading(int components) {
    int[] fields = fieldOwners();
    int[] globals = globalOwners();
    boolean all =
        IntStream.concat(Arrays.stream(fields), Arrays.stream(globals))
            .allMatch(owner -> owner < components);
    return all
        ? this
        : new PartialLikelihood(this, i -> fields[i] < components, i -> globals[i] < components);
  }
}
