package spatlatent.allocation;

import java.util.Optional;
import spatlatent.field.FieldMap;
import spatlatent.field.FieldSpec;
import spatlatent.latent.FieldPrior;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.Terms;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalPrior;

/**
 * The prior of the log odds of each component against the first.
 *
 * @param dirichlet if present, it takes the place of the normal prior of the coefficients
 * @param sparse whether the weights are those of a {@link SparseMixture}
 */
public record MixingPrior(
    int components,
    NormalPrior coefficients,
    Optional<FieldPrior> field,
    Optional<FieldPrior> groupField,
    Optional<DirichletPrior> dirichlet,
    boolean sparse) {
  /**
   * Reads the arrays "coefficientMean" and "coefficientPrecision", and those of the other parts.
   */
  public static MixingPrior from(
      NamedArrays arrays, int components, FieldMap map, FieldSpec field, boolean sparse) {
    NormalPrior coefficients = NormalPrior.from(arrays, "coefficient");
    return new MixingPrior(
        components,
        coefficients,
        FieldPrior.from(arrays, map, field, false),
        FieldPrior.ofGroups(arrays, false),
        DirichletPrior.from(arrays, coefficients),
        sparse);
  }

  /** Returns the terms of a component's log odds. */
  public Terms logOdds() {
    return new Terms(
        Terms.effects(
            field,
            new MultivariateField.Names("tau2", "zeta", "psi"),
            groupField,
            new MultivariateField.Names("group_tau2", "", "group_psi")),
        terms(),
        false);
  }

  public int terms() {
    return coefficients.mean().length;
  }

  /** Tells whether all rows share one vector of Dirichlet weights. */
  public boolean isConstant() {
    return dirichlet.isPresent() && terms() == 1 && field.isEmpty();
  }

  /** Returns the prior of a fixed number of components, which favours no empty one. */
  public MixingPrior withComponents(int count) {
    return new MixingPrior(
        count,
        coefficients,
        field,
        groupField,
        dirichlet.map(own -> new DirichletPrior(1, own.covariateMeans(), own.slopes())),
        false);
  }
}
