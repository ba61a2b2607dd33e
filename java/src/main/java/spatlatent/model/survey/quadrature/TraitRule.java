package spatlatent.model.survey.quadrature;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.math.Covariance;
import spatlatent.math.NormalQuadrature;
import spatlatent.math.Vectors;

/** The nodes and weights that integrate one component's traits out. */
public final class TraitRule extends NormalQuadrature {
  /**
   * A graded lattice reaches this much further. Its outer nodes are few, and sharp items push some
   * rows beyond the usual radius.
   */
  private static final double GRADED_REACH = 0.5;

  /** Widens a range of nodes so that rounding cannot drop one at its very end. */
  private static final double COORDINATE_ROUNDING = 1e-9;

  private final double tolerance;
  private final double radius;

  /** Each node's coordinate along the leading axis. */
  private final double[] coordinates;

  private final double widestGap;

  /** Makes an even lattice, given a bound on the curvature of minus a row's log posterior. */
  public TraitRule(Covariance curvature, TraitAccuracy accuracy) {
    super(curvature, accuracy.lattice());
    tolerance = accuracy.tolerance();
    radius = accuracy.lattice().radius(dimension());
    coordinates = alongLeadingAxis();
    widestGap = widestGap(coordinates);
  }

  private TraitRule(List<double[]> points, TraitAccuracy accuracy) {
    super(points, new double[] {1});
    tolerance = accuracy.tolerance();
    radius = accuracy.radius();
    coordinates = nodes(0);
    widestGap = widestGap(coordinates);
  }

  /** Takes a bound that varies along a single trait; returns nothing if it needs too many nodes. */
  public static Optional<TraitRule> graded(CurvatureProfile curvature, TraitAccuracy accuracy) {
    return new GradedLattice(curvature, accuracy.lattice().spacing(1, 1))
        .points(accuracy.radius() + accuracy.reach() + GRADED_REACH, accuracy.mostNodes())
        .map(points -> new TraitRule(points, accuracy));
  }

  private double[] alongLeadingAxis() {
    double[] along = new double[count()];
    predict(Vectors.concatenate(new double[1], leadingAxis()), along);
    return along;
  }

  private static double widestGap(double[] sorted) {
    return IntStream.range(1, sorted.length)
        .mapToDouble(node -> sorted[node] - sorted[node - 1])
        .max()
        .orElse(0);
  }

  /** Returns the first node that matters under a normal distribution along the leading axis. */
  public int firstWithin(double mean, double deviation) {
    return countBelow(Math.min(mean, coordinates[count() - 1]) - halfWidth(deviation));
  }

  /**
   * Returns the end of the nodes that matter under that distribution, of which there is at least
   * one.
   */
  public int endWithin(double mean, double deviation) {
    return countBelow(Math.max(mean, coordinates[0]) + halfWidth(deviation));
  }

  private double halfWidth(double deviation) {
    return Math.max(radius * deviation, widestGap) + COORDINATE_ROUNDING;
  }

  private int countBelow(double coordinate) {
    int low = 0;
    for (int high = count(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (coordinates[middle] < coordinate) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Returns 1 followed by a node's traits. */
  public double[] traitsAt(int node) {
    double[] traits = new double[dimension() + 1];
    Arrays.setAll(traits, column -> column == 0 ? 1 : nodes(column - 1)[node]);
    return traits;
  }

  public double tolerance() {
    return tolerance;
  }

  /** Sets each node's value of an intercept, which comes first, plus a slope on each axis. */
  public void predict(double[] coefficients, double[] out) {
    Arrays.fill(out, 0, count(), coefficients[0]);
    for (int axis = 0; axis < dimension(); axis++) {
      Vectors.addScaled(coefficients[axis + 1], nodes(axis), out, count());
    }
  }

  /** Adds the values' sum, and their inner product with each axis: the transpose of predicting. */
  public void addTotals(double[] values, double[] totals) {
    totals[0] += Vectors.sum(values, 0, count());
    for (int axis = 0; axis < dimension(); axis++) {
      totals[axis + 1] += Vectors.dot(values, nodes(axis), count());
    }
  }
}
