package spatlatent.latent;

import java.util.Arrays;

/** An effect for each area or, if its prior says so, for each group. */
public record Effects(FieldPrior prior, MultivariateField.Names names) implements FieldTerm {
  @Override
  public void add(double[] values, RegressorBlock cells, double[] out) {
    cells.units(prior.byGroup()).addEffects(values, out);
  }

  @Override
  public void addTotals(double[] byCell, RegressorBlock cells, double[] totals) {
    cells.units(prior.byGroup()).addTotals(byCell, totals);
  }

  @Override
  public double at(double[] values, double[] regressors, int area, int group) {
    return values[prior.byGroup() ? group : area];
  }

  @Override
  public void multipliers(RegressorBlock cells, double[] out) {
    Arrays.fill(out, 0, cells.size(), 1);
  }
}
