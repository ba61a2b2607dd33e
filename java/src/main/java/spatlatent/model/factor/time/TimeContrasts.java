package spatlatent.model.factor.time;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.field.Precision;
import spatlatent.math.CholeskyPattern.Entries;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;

/**
 * Integrates out the differences between areas in a field over time, and leaves its mean at each
 * time. On the {@link SerialAxes} the field is as many separate maps as there are times, each with
 * one sparse factorisation. On each, the mean is then normal about a sum of the projections' {@link
 * #expectedMeans}.
 */
final class TimeContrasts {
  private final int areas;
  private final int times;
  private final SparseCholesky[] choleskys;

  /** A column of ones, whitened for each of the separate maps. */
  private final double[][] ones;

  private final double[] meanPrecisions;

  // By projection: its whitened values on each map, and what it gives each map's mean.
  private List<TimeColumn> whitened = List.of();
  private double[][] expectedMeans = new double[0][];

  TimeContrasts(FactorPrior prior, FactorData data) {
    areas = data.areas();
    times = data.times().count();
    choleskys = Stream.generate(prior::newCholesky).limit(times).toArray(SparseCholesky[]::new);
    ones = new double[times][areas];
    meanPrecisions = new double[times];
  }

  /**
   * Returns the log of the integral's factor that no column enters.
   *
   * @param projections what some columns' differences between areas say of the field
   * @param products receives the changes in those columns' products, by their numbers
   */
  double integrate(
      Precision field, SerialAxes axes, List<TimeColumn> projections, Entries products) {
    whitened = projections.stream().map(column -> column.times(axes.vectors())).toList();
    expectedMeans = new double[projections.size()][times];
    double[] diagonal = new double[areas];
    double twice = 0;
    for (int axis = 0; axis < times; axis++) {
      SparseCholesky cholesky = choleskys[axis];
      Arrays.fill(diagonal, axes.values()[axis]);
      field.factorWith(diagonal, cholesky);
      Arrays.fill(ones[axis], 1);
      cholesky.forward(ones[axis], ones[axis]);
      double squaredOnes = Vectors.dot(ones[axis], ones[axis], areas);
      // What the data say of the mean itself is left to the mean series.
      meanPrecisions[axis] = areas * (areas / squaredOnes - axes.values()[axis]);
      twice += field.logDeterminant() - cholesky.logDeterminant();
      twice -= Math.log(squaredOnes * meanPrecisions[axis]);
      subtractExplained(axis, squaredOnes, products);
    }
    return 0.5 * twice;
  }

  /** Whitens the projections on one map, and keeps their parts that leave its mean alone. */
  private void subtractExplained(int axis, double squaredOnes, Entries products) {
    for (int b = 0; b < whitened.size(); b++) {
      double[] own = whitened.get(b).rest()[axis];
      choleskys[axis].forward(own, own);
      double along = Vectors.dot(ones[axis], own, areas) / squaredOnes;
      Vectors.addScaled(-along, ones[axis], own, areas);
      double linear = areas * along;
      expectedMeans[b][axis] = linear / meanPrecisions[axis];
      for (int a = 0; a <= b; a++) {
        double explained = Vectors.dot(whitened.get(a).rest()[axis], own, areas);
        products.put(a, b, -explained - expectedMeans[a][axis] * linear);
      }
    }
  }

  /** Returns, by axis, the precision of the field's mean. */
  double[] meanPrecisions() {
    return meanPrecisions;
  }

  /** Returns, by axis, the part of the field's mean that one projection predicts. */
  double[] expectedMeans(int projection) {
    return expectedMeans[projection];
  }

  /** Draws the field's cells, given each projection's multiple and the mean on each axis. */
  double[] draw(SerialAxes axes, double[] multiples, double[] means, Rng rng) {
    double[][] maps = new double[times][];
    for (int axis = 0; axis < times; axis++) {
      double[] map = rng.normals(areas);
      for (int a = 0; a < multiples.length; a++) {
        Vectors.addScaled(multiples[a], whitened.get(a).rest()[axis], map, areas);
      }
      double lacking = areas * means[axis] - Vectors.dot(ones[axis], map, areas);
      Vectors.addScaled(
          lacking / Vectors.dot(ones[axis], ones[axis], areas), ones[axis], map, areas);
      choleskys[axis].backward(map, map);
      maps[axis] = map;
    }
    double[][] cells = new double[times][areas];
    Dense.combine(Dense.transpose(axes.vectors()), maps, cells, areas);
    return Vectors.concatenate(cells);
  }
}
