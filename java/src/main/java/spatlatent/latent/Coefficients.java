package spatlatent.latent;

import spatlatent.math.Vectors;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/** A coefficient for each of the first few regressors. */
public record Coefficients(int size) implements Term {
  @Override
  public void add(double[] values, RegressorBlock cells, double[] out) {
    Work.add(0.3 * size * cells.size());
    for (int column = 0; column < size; column++) {
      Workers.stopIfCancelled();
      Vectors.addScaled(values[column], cells.column(column), out, cells.size());
    }
  }

  @Override
  public void addTotals(double[] byCell, RegressorBlock cells, double[] totals) {
    cells.addProducts(byCell, size, totals);
  }

  @Override
  public double at(double[] values, double[] regressors, int area, int group) {
    return Vectors.dot(values, regressors, size);
  }
}
