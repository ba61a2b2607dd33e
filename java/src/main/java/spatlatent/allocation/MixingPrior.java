package spatlatent.allocation;

import java.util.Optional;
import spatlatent.field.FieldMap;
import spatlatent.field.FieldSpec;
import spatlatent.latent.FieldPrior;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.Terms;
import spatlatent.math.NamedArrays;

/** The prior of the log odds of each component against the first. */
public record MixingPrior(
    int components,
    Allocation allocation,
    Optional<FieldPrior> field,
    Optional<FieldPrior> groupField) {

  /** Reads the arrays of its parts. */
  public static MixingPrior from(
      NamedArrays arrays, int components, FieldMap map, FieldSpec field, boolean sparse) {
    return new MixingPrior(
        components,
        Allocation.from(arrays, sparse),
        FieldPrior.from(arrays, map, field, false),
        FieldPrior.ofGroups(arrays, false));
  }

  /** Returns the terms of a component's log odds. */
  public Terms logOdds() {
    return new Terms(
        Terms.effects(
            field,
            new MultivariateField.Names("tau2", "zeta", "mixing_decay", "psi"),
            groupField,
            new MultivariateField.Names("group_tau2", "", "group_psi")),
        terms(),
        false);
  }

  public int terms() {
    return allocation.normalPrior().mean().length;
  }

  /** Tells whether all rows share one vector of Dirichlet weights. */
  public boolean isConstant() {
    return allocation.isConstant() && field.isEmpty() && groupField.isEmpty();
  }

  /** Returns the prior of a fixed number of components, which favours no empty one. */
  public MixingPrior withComponents(int count) {
    return new MixingPrior(count, allocation.withoutSpares(), field, groupField);
  }
}
