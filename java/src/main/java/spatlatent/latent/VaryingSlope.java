package spatlatent.latent;

import spatlatent.layout.Axes;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * A field on one regressor's coefficient. It multiplies the regressor less its centre, so that the
 * areas' own effects describe a typical row, whatever the regressor's origin.
 */
public record VaryingSlope(
    int column, double centre, FieldPrior prior, MultivariateField.Names names)
    implements FieldTerm {
  @Override
  public Axes axes() {
    return Axes.at("term", column);
  }

  @Override
  public void add(double[] values, RegressorBlock cells, double[] out) {
    Work.add(cells.size());
    double[] regressor = cells.column(column);
    Runs runs = cells.areaRuns();
    for (int run = 0; run < runs.count(); run++) {
      double slope = values[cells.areaOfRun(run)];
      for (int cell = runs.start(run); cell < runs.end(run); cell++) {
        out[cell] += slope * (regressor[cell] - centre);
      }
    }
  }

  @Override
  public void addTotals(double[] byCell, RegressorBlock cells, double[] totals) {
    double[] products = new double[cells.size()];
    multipliers(cells, products);
    Vectors.multiply(byCell, products, products, cells.size());
    cells.addByArea(products, totals);
  }

  @Override
  public double at(double[] values, double[] regressors, int area, int group) {
    return values[area] * (regressors[column] - centre);
  }

  @Override
  public void multipliers(RegressorBlock cells, double[] out) {
    System.arraycopy(cells.column(column), 0, out, 0, cells.size());
    Vectors.shift(-centre, out, cells.size());
  }
}
