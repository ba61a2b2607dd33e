package spatlatent.latent;

import spatlatent.math.Vectors;

/** A regressor whose coefficient is 1. */
public record Offset(int column) implements Term {
  @Override
  public int size() {
    return 0;
  }

  @Override
  public void add(double[] values, RegressorBlock cells, double[] out) {
    Vectors.addScaled(1, cells.column(column), out, cells.size());
  }

  @Override
  public void addTotals(double[] byCell, RegressorBlock cells, double[] totals) {}

  @Override
  public double at(double[] values, double[] regressors, int area, int group) {
    return regressors[column];
  }
}
