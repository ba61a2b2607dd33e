package spatlatent.model.factor.indicators;

import spatlatent.math.LogProduct;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * The Cholesky factor of the errors' precision given observations of them: in each area, a {@link
 * SerialPrecision} plus the observations' precisions on the diagonal. An exact observation has
 * infinite precision, and its cell is zero in every result.
 */
public final class ErrorConditional {
  private final double[] offDiagonal;
  private final int areas;

  /** Each cell's variance given the later times: one over its pivot. */
  private final double[] variances;

  public ErrorConditional(SerialPrecision prior, double[] observationPrecisions) {
    Work.add(3.0 * observationPrecisions.length);
    offDiagonal = prior.offDiagonal();
    variances = new double[observationPrecisions.length];
    areas = variances.length / prior.size();
    double first = prior.diagonal()[0];
    for (int cell = 0; cell < areas; cell++) {
      variances[cell] = 1 / (first + observationPrecisions[cell]);
    }
    for (int t = 1; t < prior.size(); t++) {
      double own = prior.diagonal()[t];
      double link = offDiagonal[t - 1] * offDiagonal[t - 1];
      for (int cell = t * areas; cell < (t + 1) * areas; cell++) {
        variances[cell] = 1 / (own + observationPrecisions[cell] - link * variances[cell - areas]);
      }
    }
  }

  /** Returns a cell's variance given the later times. An area's multiply to its determinant. */
  public double variance(int cell) {
    return variances[cell];
  }

  /** Returns the inverse of the precision, times some cells. */
  public double[] solve(double[] cells) {
    Work.add(3.0 * cells.length);
    double[] result = new double[cells.length];
    Vectors.multiply(cells, variances, result, areas);
    for (int t = 0; t < offDiagonal.length; t++) {
      for (int cell = (t + 1) * areas; cell < (t + 2) * areas; cell++) {
        result[cell] = variances[cell] * (cells[cell] - offDiagonal[t] * result[cell - areas]);
      }
    }
    return substituteBack(result);
  }

  /** Turns standard normal cells into a draw with mean zero. */
  public double[] colour(double[] standard) {
    Work.add(4.0 * standard.length);
    double[] result = new double[standard.length];
    for (int cell = 0; cell < result.length; cell++) {
      result[cell] = Math.sqrt(variances[cell]) * standard[cell];
    }
    return substituteBack(result);
  }

  /** Undoes {@link #colour}. */
  public double[] whiten(double[] cells) {
    Work.add(5.0 * cells.length);
    double[] result = cells.clone();
    for (int t = 0; t < offDiagonal.length; t++) {
      for (int cell = t * areas; cell < (t + 1) * areas; cell++) {
        result[cell] += variances[cell] * offDiagonal[t] * cells[cell + areas];
      }
    }
    for (int cell = 0; cell < result.length; cell++) {
      result[cell] = variances[cell] == 0 ? 0 : result[cell] / Math.sqrt(variances[cell]);
    }
    return result;
  }

  /** Returns the log determinant of the precision of the cells that are not exact. */
  public double logDeterminant() {
    Work.add(2.0 * variances.length);
    var product = new LogProduct();
    for (double variance : variances) {
      product.times(variance == 0 ? 1 : variance);
    }
    return -product.log();
  }

  private double[] substituteBack(double[] cells) {
    for (int t = offDiagonal.length - 1; t >= 0; t--) {
      for (int cell = t * areas; cell < (t + 1) * areas; cell++) {
        cells[cell] -= variances[cell] * offDiagonal[t] * cells[cell + areas];
      }
    }
    return cells;
  }
}
