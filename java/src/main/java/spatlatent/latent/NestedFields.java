package spatlatent.latent;

import java.util.Optional;
import spatlatent.math.Rng;

/**
 * Trades a regression's two fields against each other, where independent inner units are nested in
 * outer ones: schools in districts, or an area's own effect within its spatial one. Each inner
 * unit's total is held, so the likelihood does not change and the outer field sees the totals as
 * its observations. This is the hierarchical centring of Gelfand, Sahu and Carlin (1995),
 * "Efficient parametrisations for normal linear mixed models", Biometrika 82.
 */
public final class NestedFields {
  private final FieldSteps outerSteps;
  private final FieldSteps innerSteps;
  private final boolean groupsAreInner;
  private final int[] outerOf;

  private NestedFields(FieldPrior outer, FieldPrior inner, int[] outerOf) {
    outerSteps = new FieldSteps(outer);
    innerSteps = new FieldSteps(inner);
    groupsAreInner = inner.byGroup();
    this.outerOf = outerOf;
  }

  /** Returns the step, if there are both fields and they are so nested. */
  public static Optional<NestedFields> of(
      Optional<FieldPrior> field, Optional<FieldPrior> groupField, Crossing crossing) {
    if (field.isEmpty() || groupField.isEmpty()) {
      return Optional.empty();
    }
    FieldPrior areas = field.get();
    FieldPrior groups = groupField.get();
    return Crossing.nesting(crossing.groups(), crossing.areas(), groups.areas())
        .map(outerOf -> new NestedFields(areas, groups, outerOf))
        .or(
            () ->
                Crossing.nesting(crossing.areas(), crossing.groups(), areas.areas())
                    .filter(outerOf -> areas.isIndependent())
                    .map(outerOf -> new NestedFields(groups, areas, outerOf)));
  }

  /** Updates both fields' values and covariances. */
  public void update(LinearPredictor predictor, Rng rng) {
    MultivariateField outer = predictor.fields().get(groupsAreInner ? 0 : 1);
    MultivariateField inner = predictor.fields().get(groupsAreInner ? 1 : 0);
    addOuter(1, outer, inner);
    double[] counts = new double[outer.prior().areas()];
    double[][] sums = new double[outer.values().length][counts.length];
    for (int unit = 0; unit < outerOf.length; unit++) {
      if (outerOf[unit] >= 0) {
        double weight = inner.precision().diagonal(unit);
        counts[outerOf[unit]] += weight;
        for (int j = 0; j < sums.length; j++) {
          sums[j][outerOf[unit]] += weight * inner.values()[j][unit];
        }
      }
    }
    outerSteps.cycle(outer, new FieldSteps.Observations(counts, sums, inner.covariance()), rng);
    addOuter(-1, outer, inner);
    innerSteps.updateCovariance(inner, rng);
  }

  private void addOuter(int sign, MultivariateField outer, MultivariateField inner) {
    for (int j = 0; j < inner.values().length; j++) {
      for (int unit = 0; unit < outerOf.length; unit++) {
        inner.values()[j][unit] += outerOf[unit] < 0 ? 0 : sign * outer.values()[j][outerOf[unit]];
      }
    }
  }
}
