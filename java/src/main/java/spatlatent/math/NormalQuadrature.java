package spatlatent.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.random.SobolSequenceGenerator;
import org.apache.commons.numbers.gamma.LogGamma;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Nodes and weights for averaging a likelihood over a standard normal vector.
 *
 * <p>The nodes are an even lattice in a ball, which is the trapezoidal rule: see Trefethen and
 * Weideman (2014), "The exponentially convergent trapezoidal rule", SIAM Review 56. For an
 * integrand shaped like a normal density with standard deviation s, spacing h gives a relative
 * error of 2 exp(-2 (pi s / h)^2) wherever the peak lies; Gauss-Hermite rules need more nodes once
 * the likelihood is sharper than the prior. Where a lattice would need too many nodes, Sobol points
 * replace it.
 */
public class NormalQuadrature {
  /** In many dimensions, a lattice coarsened by more than this does worse than Sobol points. */
  private static final double MOST_COARSENING = 1.5;

  /** A lattice's size grows exponentially with the dimension; below this, it is always kept. */
  private static final int FEWEST_SOBOL_DIMENSIONS = 4;

  /** The prior mass left outside the ball is roughly this many times the squared tolerance. */
  private static final double TAIL_MASS_FACTOR = 10;

  /**
   * Coarsening cannot take an axis below one node, so a far steeper one can exceed the most nodes.
   * It does so by this factor only on a trajectory that has diverged.
   */
  private static final double MOST_EXCESS = 10;

  private final double[][] nodes;
  private final double[] weights;
  private final double[] logWeights;
  private final int count;

  /** The unit vector along which the nodes are sorted, or zeros. */
  private final double[] leadingAxis;

  /**
   * How finely to integrate.
   *
   * @param tolerance the relative error allowed
   * @param spacingTolerance the part allowed to the lattice's spacing, which may be stricter
   * @param mostNodes beyond about this many, the rule is coarsened instead
   * @param reach how far the weights may be tilted, towards a normal with another mean
   */
  public record Accuracy(double tolerance, double spacingTolerance, int mostNodes, double reach) {
    public Accuracy(double tolerance, int mostNodes) {
      this(tolerance, tolerance, mostNodes, 0);
    }

    /** Returns how far from the mean the nodes must reach. */
    public double radius(int dimension) {
      // A row whose traits lie outside the ball is rare but gets a very wrong likelihood, so the
      // mass left outside is of the order of the squared tolerance.
      double square = -2 * Math.log(TAIL_MASS_FACTOR * tolerance * tolerance);
      return Math.sqrt(square + (dimension - 2) * Math.log(square));
    }

    public double spacing(int dimension, double curvature) {
      return Math.PI * Math.sqrt(2 / Math.log(2 * dimension / spacingTolerance) / curvature);
    }

    /** Returns the factor on the spacing that keeps the nodes few enough, which is at least 1. */
    double coarsening(Covariance curvature) {
      int dimension = curvature.dimension();
      if (dimension == 0) {
        return 1;
      }
      double logBall = 0.5 * dimension * Math.log(Math.PI) - LogGamma.value(0.5 * dimension + 1);
      double logCount =
          logBall
              + dimension * Math.log((radius(dimension) + reach) / spacing(dimension, 1))
              + 0.5 * curvature.logDeterminant();
      return Math.max(1, Math.exp((logCount - Math.log(mostNodes)) / dimension));
    }
  }

  /** Takes a bound on the curvature of minus the integrand's logarithm, the prior's included. */
  public NormalQuadrature(Covariance curvature, Accuracy accuracy) {
    this(curvature, accuracy, new double[curvature.dimension()]);
  }

  private NormalQuadrature(Covariance curvature, Accuracy accuracy, double[] leadingAxis) {
    this(points(curvature, accuracy, leadingAxis), leadingAxis);
  }

  /** Takes each node followed by the log of its weight, up to a constant. */
  protected NormalQuadrature(List<double[]> points, double[] leadingAxis) {
    int dimension = leadingAxis.length;
    this.leadingAxis = leadingAxis;
    count = points.size();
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
    double radius = accuracy.radius(dimension) + accuracy.reach();
    for (int axis : Vectors.falling(axes.variances().length, i -> axes.variances()[i])) {
      double spacing = coarsening * accuracy.spacing(dimension, axes.variances()[axis]);
      double[] direction = CommonOps_DDRM.extractColumn(axes.fromAxes(), axis, null).data;
      if (Vectors.dot(leadingAxis, leadingAxis, dimension) == 0) {
        System.arraycopy(direction, 0, leadingAxis, 0, dimension);
      }
      if (radius / spacing > MOST_EXCESS * accuracy.mostNodes()) {
        throw new NumericalException("the loadings are too large to integrate over");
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

  public final int count() {
    return count;
  }

  public final double[] leadingAxis() {
    return leadingAxis;
  }

  public final int dimension() {
    return nodes.length;
  }

  /** Returns every node's coordinate on one axis. */
  public final double[] nodes(int axis) {
    return nodes[axis];
  }

  public final double[] weights() {
    return weights;
  }

  public final double[] logWeights() {
    return logWeights;
  }
}
