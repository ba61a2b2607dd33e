package spatlatent.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.random.SobolSequenceGenerator;
import org.apache.commons.numbers.gamma.LogGamma;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Nodes and weights for averaging a likelihood over a standard normal vector, which integrates the
 * survey model's latent traits out.
 *
 * <p>The nodes are an even lattice in a ball, which is the trapezoidal rule: see Trefethen and
 * Weideman (2014), "The exponentially convergent trapezoidal rule", SIAM Review 56. For an
 * integrand shaped like a normal density with standard deviation s, spacing h gives a relative
 * error of 2 exp(-2 (pi s / h)^2) wherever the peak lies; Gauss-Hermite rules need more nodes once
 * the likelihood is sharper than the prior. Where a lattice would need too many nodes, Sobol points
 * replace it.
 */
public final class NormalQuadrature {
  /** In many dimensions, a lattice coarsened by more than this does worse than Sobol points. */
  private static final double MOST_COARSENING = 1.5;

  /** A lattice's size grows exponentially with the dimension; below this, it is always kept. */
  private static final int FEWEST_SOBOL_DIMENSIONS = 4;

  /**
   * Loosens the tolerance for gradients. Their error can lower the acceptance rate, but cannot
   * change the posterior.
   */
  private static final double GRADIENT_TOLERANCE_FACTOR = 4;

  /** Loosens the spacing's tolerance further, since the spacing grows only with its logarithm. */
  private static final double GRADIENT_SPACING_FACTOR = 30;

  /** The prior mass left outside the ball is roughly this many times the squared tolerance. */
  private static final double TAIL_MASS_FACTOR = 10;

  /**
   * A graded lattice reaches this much further. Its outer nodes are few, and sharp items push some
   * rows beyond the usual radius.
   */
  private static final double GRADED_REACH = 0.5;

  /** Widens a range of nodes so that rounding cannot drop one at its very end. */
  private static final double COORDINATE_ROUNDING = 1e-9;

  private final double[][] nodes;
  private final double[] weights;
  private final double[] logWeights;
  private final int count;
  private final double tolerance;
  private final double radius;
  private final double widestGap;

  /**
   * The unit vector along which the nodes are sorted, or zeros; and each one's coordinate along it.
   */
  private final double[] leadingAxis;

  private final double[] coordinates;

  /**
   * How finely to integrate.
   *
   * @param tolerance the relative error allowed
   * @param spacingTolerance the part allowed to the lattice's spacing, which may be stricter
   * @param mostNodes beyond about this many, the rule is coarsened instead
   * @param graded whether a single trait's nodes may be closer in some places than in others
   */
  public record Accuracy(double tolerance, double spacingTolerance, int mostNodes, boolean graded) {
    public Accuracy(double tolerance, double spacingTolerance, int mostNodes) {
      this(tolerance, spacingTolerance, mostNodes, false);
    }

    public Accuracy(double tolerance, int mostNodes) {
      this(tolerance, tolerance, mostNodes);
    }

    /** Returns an accuracy that is enough for the gradients within a Hamiltonian trajectory. */
    public Accuracy forGradients() {
      return new Accuracy(
          GRADIENT_TOLERANCE_FACTOR * tolerance,
          GRADIENT_SPACING_FACTOR * spacingTolerance,
          mostNodes,
          graded);
    }

    private double radius(int dimension) {
      // A row whose traits lie outside the ball is rare but gets a very wrong likelihood, so the
      // mass left outside is of the order of the squared tolerance.
      double square = -2 * Math.log(TAIL_MASS_FACTOR * tolerance * tolerance);
      return Math.sqrt(square + (dimension - 2) * Math.log(square));
    }

    private double spacing(int dimension, double curvature) {
      return Math.PI * Math.sqrt(2 / Math.log(2 * dimension / spacingTolerance) / curvature);
    }

    /** Returns the factor on the spacing that keeps the nodes few enough, which is at least 1. */
    public double coarsening(Covariance curvature) {
      int dimension = curvature.dimension();
      if (dimension == 0) {
        return 1;
      }
      double logBall = 0.5 * dimension * Math.log(Math.PI) - LogGamma.value(0.5 * dimension + 1);
      double logCount =
          logBall
              + dimension * Math.log(radius(dimension) / spacing(dimension, 1))
              + 0.5 * curvature.logDeterminant();
      return Math.max(1, Math.exp((logCount - Math.log(mostNodes)) / dimension));
    }
  }

  /** Takes a bound on the curvature of minus the integrand's logarithm, the prior's included. */
  public NormalQuadrature(Covariance curvature, Accuracy accuracy) {
    this(curvature, accuracy, new double[curvature.dimension()]);
  }

  private NormalQuadrature(Covariance curvature, Accuracy accuracy, double[] leadingAxis) {
    this(points(curvature, accuracy, leadingAxis), accuracy, leadingAxis);
  }

  private NormalQuadrature(List<double[]> points, Accuracy accuracy, double[] leadingAxis) {
    int dimension = leadingAxis.length;
    this.leadingAxis = leadingAxis;
    radius = accuracy.radius(dimension);
    count = points.size();
    tolerance = accuracy.tolerance();
    nodes = new double[dimension][count];
    logWeights = new double[count];
    for (int node = 0; node < count; node++) {
      for (int axis = 0; axis < dimension; axis++) {
        nodes[axis][node] = points.get(node)[axis];
      }
      logWeights[node] = points.get(node)[dimension];
    }
    Vectors.shift(-Vectors.logSumExp(logWeights), logWeights, count);
    coordinates =
        points.stream().mapToDouble(point -> Vectors.dot(point, leadingAxis, dimension)).toArray();
    widestGap =
        IntStream.range(1, count)
            .mapToDouble(node -> coordinates[node] - coordinates[node - 1])
            .max()
            .orElse(0);
    weights = new double[count];
    Arrays.setAll(weights, node -> Math.exp(logWeights[node]));
  }

  /** Takes a bound that varies along a single trait; returns nothing if it needs too many nodes. */
  public static Optional<NormalQuadrature> graded(CurvatureProfile curvature, Accuracy accuracy) {
    return new GradedLattice(curvature, accuracy.spacing(1, 1))
        .points(accuracy.radius(1) + GRADED_REACH, accuracy.mostNodes())
        .map(points -> new NormalQuadrature(points, accuracy, new double[] {1}));
  }

  /** Returns each node followed by the log of its weight, up to a constant; sets the axis. */
  private static List<double[]> points(
      Covariance curvature, Accuracy accuracy, double[] leadingAxis) {
    int dimension = curvature.dimension();
    List<double[]> points = new ArrayList<>();
    double coarsening = accuracy.coarsening(curvature);
    if (dimension >= FEWEST_SOBOL_DIMENSIONS && coarsening > MOST_COARSENING) {
      return sobolPoints(dimension, accuracy.mostNodes());
    }
    double[] origin = new double[dimension + 1];
    if (dimension == 0) {
      return List.of(origin);
    }
    Covariance.CommonAxes axes = Covariance.identity(dimension).commonAxes(curvature);
    points.add(origin);
    double radius = accuracy.radius(dimension);
    for (int axis : Vectors.falling(axes.variances().length, i -> axes.variances()[i])) {
      double spacing = coarsening * accuracy.spacing(dimension, axes.variances()[axis]);
      double[] direction = CommonOps_DDRM.extractColumn(axes.fromAxes(), axis, null).data;
      if (Vectors.dot(leadingAxis, leadingAxis, dimension) == 0) {
        System.arraycopy(direction, 0, leadingAxis, 0, dimension);
      }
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
      int steps =
          (int) (Math.sqrt(Math.max(0, radius * radius + 2 * point[dimension])) / spacing + 0.5);
      for (int step = -steps; step <= steps; step++) {
        double[] next = point.clone();
        Vectors.addScaled(step * spacing, direction, next, dimension);
        next[dimension] -= 0.5 * step * step * spacing * spacing;
        extended.add(next);
      }
    }
    return extended;
  }

  private static List<double[]> sobolPoints(int dimension, int count) {
    var sequence = new SobolSequenceGenerator(dimension);
    int points = Integer.highestOneBit(count);
    return Stream.generate(sequence::nextVector)
        .limit(points)
        .map(
            cube ->
                Arrays.stream(cube).map(u -> StandardNormal.quantile(u + 0.5 / points)).toArray())
        .map(point -> Arrays.copyOf(point, dimension + 1))
        .toList();
  }

  public int count() {
    return count;
  }

  public double[] leadingAxis() {
    return leadingAxis;
  }

  /** Returns the first node that matters under a normal distribution along the leading axis. */
  public int firstWithin(double mean, double deviation) {
    return countBelow(Math.min(mean, coordinates[count - 1]) - halfWidth(deviation));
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
    for (int high = count; low < high; ) {
      int middle = (low + high) >>> 1;
      if (coordinates[middle] < coordinate) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public double tolerance() {
    return tolerance;
  }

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
