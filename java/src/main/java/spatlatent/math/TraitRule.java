package spatlatent.math;

import java.util.List;
import java.util.Arrays;
import org.apache.commons.numbers.gamma.LogGamma;
import org.ejml.dense.row.CommonOps_DDRM;
import java.util.stream.Stream;
import java.util.ArrayList;

import org.apache.commons.math3.random.SobolSequenceGenerator;
/**
 * Nodes and weights for averaging a likelihood over a standard normal vector.
 *
 * <p>The nodes are an even lattice in a ball. For an integrand shaped like a normal density with
 * deviation s, spacing h gives a relative error of 2 exp(-2 (pi s / h)^2) wherever the peak lies;
 * Gauss-Hermite rules need more nodes once the likelihood is sharper than the prior.
 */
public final class TraitRule {
  /** A lattice coarsened by more than this does worse than scattered nodes, if it has 4 axes. */
  private static final double MOST_COARSENING = 1.5;

  private final double[][] nodes;
  private final double[] weights;
  private final double[] logWeights;
  private final int count; private final double tolerance;

  /**
   * How finely to integrate.
   *
   * @param tolerance the relative error allowed
   * @param mostNodes beyond about this many, the rule is coarsened instead
   */
  public record Accuracy(double tolerance, int mostNodes) {
    private double radius(int dimension) {
      // Rows in the tails are rare but lose all their digits, so the tails get the squared error.
      double square = -2 * Math.log(10 * tolerance * tolerance);
      return Math.sqrt(square + (dimension - 2) * Math.log(square));
    }

    private double spacing(int dimension, double curvature) { return Math.PI * Math.sqrt(2 / Math.log(2 * dimension / tolerance) / curvature);
    }

    /** Returns the factor on the spacing that keeps the nodes few enough, which is at least 1. */
    public double coarsening(Covariance curvature) {
      int dimension = curvature.dimension();
      if (dimension == 0) {
        return 1;
      }
      double logBall = 0.5 * dimension * Math.log(Math.PI) - LogGamma.value(0.5 * dimension + 1);
      double logCount =
          logBall + dimension * Math.log(radius(dimension) / spacing(dimension, 1)) + 0.5 * curvature.logDeterminant();
      return Math.max(1, Math.exp((logCount - Math.log(mostNodes)) / dimension));
    }
  }

  /** Takes a bound on the curvature of minus the integrand's logarithm, the prior's included. */
  public TraitRule(Covariance curvature, Accuracy accuracy) {
    int dimension = curvature.dimension();
    List<double[]> points = points(curvature, accuracy);
    count = points.size(); tolerance = accuracy.tolerance();
    nodes = new double[dimension][count];
    logWeights = new double[count];
    for (int node = 0; node < count; node++) {
      for (int axis = 0; axis < dimension; axis++) {
        nodes[axis][node] = points.get(node)[axis];
      }
      logWeights[node] = points.get(node)[dimension];
    }
    Vectors.shift(-Vectors.logSumExp(logWeights), logWeights, count);
    weights = new double[count];
    Arrays.setAll(weights, node -> Math.exp(logWeights[node]));
  }

  /** Returns each node followed by the log of its weight, up to a constant. */
  private static List<double[]> points(Covariance curvature, Accuracy accuracy) {
    int dimension = curvature.dimension();
    List<double[]> points = new ArrayList<>();
    double coarsening = accuracy.coarsening(curvature);
    if (dimension >= 4 && coarsening > MOST_COARSENING) {
      return scattered(dimension, accuracy.mostNodes());
    }
    double[] origin = new double[dimension + 1];
    if (dimension == 0) {
      return List.of(origin);
    }
    Covariance.CommonAxes axes = Covariance.identity(dimension).commonAxes(curvature);
    points.add(origin);
    double radius = accuracy.radius(dimension);
    for (int axis = 0; axis < dimension; axis++) {
      double spacing = coarsening * accuracy.spacing(dimension, axes.variances()[axis]);
      double[] direction = CommonOps_DDRM.extractColumn(axes.fromAxes(), axis, null).data;
      points = extended(points, direction, spacing, radius);
    }
    return points;
  }

  /** Repeats each point along a new axis, as far as the ball reaches. */
  private static List<double[]> extended(
      List<double[]> points, double[] direction, double spacing, double radius) {
    List<double[]> extended = new ArrayList<>();
    int dimension = direction.length;
    for (double[] point : points) {
      int steps = (int) (Math.sqrt(Math.max(0, radius * radius + 2 * point[dimension])) / spacing + 0.5);
      for (int step = -steps; step <= steps; step++) {
        double[] next = point.clone();
        Vectors.addScaled(step * spacing, direction, next, dimension);
        next[dimension] -= 0.5 * step * step * spacing * spacing;
        extended.add(next);
      }
    }
    return extended;
  }

  private static List<double[]> scattered(int dimension, int count) {
    var sequence = new SobolSequenceGenerator(dimension);
    int points = Integer.highestOneBit(count);
    return Stream.generate(sequence::nextVector)
        .limit(points)
        .map(cube -> Arrays.stream(cube).map(u -> StandardNormal.quantile(u + 0.5 / points)).toArray())
        .map(point -> Arrays.copyOf(point, dimension + 1))
        .toList();
  }

  public int count() {
    return count;
  }

  public double tolerance() { return tolerance; }

public int dimension() {
    return nodes.length;
  }

  /** Returns every node's coordinate on one axis. */
  public double[] nodes(int axis) {
    return nodes[axis];
  }

  public double[] weights() {
    return weights;
  }

  public double[] logWeights() {
    return logWeights;
  }

  /** Sets each node's value of an intercept, which comes first, plus a slope on each axis. */
  public void predict(double[] coefficients, double[] out) {
    Arrays.fill(out, 0, count, coefficients[0]);
    for (int axis = 0; axis < nodes.length; axis++) {
      Vectors.addScaled(coefficients[axis + 1], nodes[axis], out, count);
    }
  }

  /** Adds the values' sum, and their inner product with each axis: the transpose of predicting. */
  public void addTotals(double[] values, double[] totals) {
    totals[0] += Vectors.sum(values, 0, count);
    for (int axis = 0; axis < nodes.length; axis++) {
      totals[axis + 1] += Vectors.dot(values, nodes[axis], count);
    }
  }
}
