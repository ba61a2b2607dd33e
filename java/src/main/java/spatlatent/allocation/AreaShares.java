package spatlatent.allocation;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.latent.RowUnits;
import spatlatent.math.Intervals;
import spatlatent.math.NamedArrays;
import spatlatent.math.Runs;
import spatlatent.math.Softmax;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/** Each component's logit weight, averaged over the rows of each area. */
public final class AreaShares {
  private AreaShares() {}

  /**
   * Returns the three numbers of {@link Intervals} for each component, area after area.
   *
   * @param arrays the number of "areas"; each cell's "area", in order, "regressors" and "size"; and
   *     draws of "gamma" and "psi", each by term or area, then component after the first, then
   *     draw. Any "group" of each cell picks from the "groups" of "group_psi"; a group of -1 is the
   *     average of all, whose variances are the draws of "group_tau2".
   */
  public static double[] summarise(NamedArrays arrays, int components, double probability) {
    int[] areaOf = arrays.integers("area");
    Table regressors = arrays.table("regressors", areaOf.length);
    Table coefficients = arrays.table("gamma", regressors.columns());
    Table fields = arrays.table("psi", (int) arrays.scalar("areas"));
    double[] sizes = arrays.get("size");
    RowUnits units = RowUnits.from(arrays);
    Optional<Table> groups =
        arrays.has("group")
            ? Optional.of(arrays.table("group_psi", (int) arrays.scalar("groups")))
            : Optional.empty();
    int draws = coefficients.columns() / (components - 1);
    List<AveragedWeights> averages =
        groups.isPresent() ? averages(arrays.get("group_tau2"), components - 1) : List.of();
    var areas = new Runs(areaOf.length, cell -> areaOf[cell] != areaOf[cell - 1]);
    var softmax = new Softmax(draws);
    DoubleBuffer out = DoubleBuffer.allocate(areas.count() * components * Intervals.WIDTH);
    for (int area = 0; area < areas.count(); area++) {
      Workers.stopIfCancelled();
      double rows = Vectors.sum(sizes, areas.start(area), areas.end(area));
      double[][] shares = new double[components][draws];
      for (int cell = areas.start(area); cell < areas.end(area); cell++) {
        double[][] weights =
            logOdds(regressors.row(cell), areaOf[cell], coefficients, fields, components);
        if (groups.isPresent() && units.group(cell) < 0) {
          IntStream.range(0, draws).forEach(draw -> averages.get(draw).apply(weights, draw));
        } else if (groups.isPresent()) {
          addEffects(groups.get().row(units.group(cell)), weights);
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

  private static List<AveragedWeights> averages(double[] variances, int each) {
    return IntStream.range(0, variances.length / each)
        .mapToObj(draw -> Arrays.copyOfRange(variances, draw * each, (draw + 1) * each))
        .map(AveragedWeights::new)
        .toList();
  }

  private static void addEffects(double[] effects, double[][] logOdds) {
    int others = logOdds.length - 1;
    for (int column = 0; column < effects.length; column++) {
      logOdds[1 + column % others][column / others] += effects[column];
    }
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
