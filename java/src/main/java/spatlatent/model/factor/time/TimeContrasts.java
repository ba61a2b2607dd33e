package spatlatent.model.factor.time;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.field.FieldSolver;
import spatlatent.field.Precision;
import spatlatent.math.CholeskyPattern.Entries;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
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

  /** The length of a whitened map. */
  private final int size;

  private final FieldSolver[] solvers;

  /** A column of ones, whitened for each of the separate maps. */
  private final double[][] ones;

  private final double[] meanPrecisions;

  // By projection: its whitened values on each map, and what it gives each map's mean.
  private double[][][] whitened = new double[0][][];
  private double[][] expectedMeans = new double[0][];

  TimeContrasts(FactorPrior prior, FactorData data) {
    areas = data.areas();
    times = data.times().count();
    solvers = Stream.generate(prior::newSolver).limit(times).toArray(FieldSolver[]::new);
    size = solvers[0].size();
    ones = new double[times][size];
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
    whitened = projections.stream().map(column -> onAxes(column, axes)).toArray(double[][][]::new);
    expectedMeans = new double[projections.size()][times];
    double[] diagonal = new double[areas];
    double twice = 0;
    for (int axis = 0; axis < times; axis++) {
      FieldSolver solver = solvers[axis];
      Arrays.fill(diagonal, axes.values()[axis]);
      solver.factor(field, diagonal);
      Arrays.fill(ones[axis], 1);
      solver.forward(ones[axis], ones[axis]);
      double squaredOnes = Vectors.dot(ones[axis], ones[axis], size);
      // What the data say of the mean itself is left to the mean series.
      meanPrecisions[axis] = areas * (areas / squaredOnes - axes.values()[axis]);
      twice += field.logDeterminant() - solver.logDeterminant();
      twice -= Math.log(squaredOnes * meanPrecisions[axis]);
      subtractExplained(axis, squaredOnes, products);
    }
    return 0.5 * twice;
  }

  private double[][] onAxes(TimeColumn column, SerialAxes axes) {
    double[][] maps = new double[times][size];
    Dense.combine(axes.vectors(), column.rest(), maps, areas);
    return maps;
  }

  /** Whitens the projections on one map, and keeps their parts that leave its mean alone. */
  private void subtractExplained(int axis, double squaredOnes, Entries products) {
    for (int b = 0; b < whitened.length; b++) {
      double[] own = whitened[b][axis];
      solvers[axis].forward(own, own);
      double along = Vectors.dot(ones[axis], own, size) / squaredOnes;
      Vectors.addScaled(-along, ones[axis], own, size);
      double linear = areas * along;
      expectedMeans[b][axis] = linear / meanPrecisions[axis];
      for (int a = 0; a <= b; a++) {
        double explained = Vectors.dot(whitened[a][axis], own, size);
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
      double[] map = rng.normals(size);
      for (int a = 0; a < multiples.length; a++) {
        Vectors.addScaled(multiples[a], whitened[a][axis], map, size);
      }
      double lacking = areas * means[axis] - Vectors.dot(ones[axis], map, size);
      Vectors.addScaled(lacking / Vectors.dot(ones[axis], ones[axis], size), ones[axis], map, size);
      solvers[axis].backward(map, map);
      maps[axis] = map;
    }
    double[][] cells = new double[times][areas];
    Dense.combine(Dense.transpose(axes.vectors()), maps, cells, areas);
    return Vectors.concatenate(cells);
  }
}
