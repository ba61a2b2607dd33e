package spatlatent.cluster.mixtures;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Optional;
import spatlatent.math.Intervals;
import spatlatent.math.NamedArrays;
import spatlatent.math.Runs;
import spatlatent.math.Softmax;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.regression.RowUnits;
import spatlatent.threads.Workers;

/** Each component's logit weight, averaged over the rows of each area. */
public final class AreaShares {
  private AreaShares() {}

  /**
   * Returns the three numbers of {@link Intervals} for each component, area after area.
   *
   * @param arrays the number of "areas"; each cell's "area", in order, "design" and "size"; and
   *     draws of "gamma" and "psi", each by term or area, then component after the first, then
   *     draw. Any "group" of each cell picks from the "groups" of "group_psi".
   */
  public static double[] summarise(NamedArrays arrays, int components, double probability) {
    int[] areaOf = arrays.integers("area");
    Table design = arrays.table("design", areaOf.length);
    Table coefficients = arrays.table("gamma", design.columns());
    Table fields = arrays.table("psi", (int) arrays.scalar("areas"));
    double[] sizes = arrays.get("size");
    RowUnits units = RowUnits.from(arrays);
    Optional<Table> groups =
        arrays.has("group")
            ? Optional.of(arrays.table("group_psi", (int) arrays.scalar("groups")))
            : Optional.empty();
    int draws = coefficients.columns() / (components - 1);
    var areas = new Runs(areaOf.length, cell -> areaOf[cell] != areaOf[cell - 1]);
    var softmax = new Softmax(draws);
    DoubleBuffer out = DoubleBuffer.allocate(areas.count() * components * Intervals.WIDTH);
    for (int area = 0; area < areas.count(); area++) {
      Workers.stopIfCancelled();
      double rows = Vectors.sum(sizes, areas.start(area), areas.end(area));
      double[][] shares = new double[components][draws];
      for (int cell = areas.start(area); cell < areas.end(area); cell++) {
        double[][] weights =
            logOdds(design.row(cell), areaOf[cell], coefficients, fields, components);
        for (int column = 0; groups.isPresent() && column < coefficients.columns(); column++) {
          weights[1 + column % (components - 1)][column / (components - 1)] +=
              groups.get().get(units.group(cell), column);
        }
        softmax.normalise(weights, draws);
        for (int k = 0; k < components; k++) {
          Vectors.addScaled(sizes[cell] / rows, weights[k], shares[k], draws);
        }
      }
      Arrays.stream(shares).forEach(own -> Intervals.write(own, probability, out));
    }
    return out.array();
  }

  private static double[][] logOdds(
      double[] covariates, int area, Table coefficients, Table fields, int components) {
    double[][] logOdds = new double[components][coefficients.columns() / (components - 1)];
    for (int column = 0; column < coefficients.columns(); column++) {
      double sum = fields.get(area, column);
      for (int term = 0; term < covariates.length; term++) {
        sum += covariates[term] * coefficients.get(term, column);
      }
      logOdds[1 + column % (components - 1)][column / (components - 1)] = sum;
    }
    return logOdds;
  }
}
