package spatlatent.model.survey.quadrature;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import spatlatent.math.NormalQuadrature;

/**
 * Nodes on a line that are spaced by a {@link CurvatureProfile}, for averaging over a standard
 * normal variable. They are the trapezoidal rule after a smooth change of variable, which keeps its
 * exponential convergence; see {@link NormalQuadrature}.
 *
 * @param unitSpacing the spacing at a curvature of 1
 */
record GradedLattice(CurvatureProfile curvature, double unitSpacing) {
  /**
   * Steps of Runge and Kutta's method between nodes. The spacing changes over several nodes, so few
   * are needed.
   */
  private static final int STEPS_PER_NODE = 2;

  /**
   * Returns each node within about a radius, followed by the log of its weight up to a constant; or
   * nothing if so many nodes do not reach across, as under the curvature of a divergent trajectory.
   */
  Optional<List<double[]>> points(double radius, int mostNodes) {
    List<double[]> points = new ArrayList<>();
    double x = -radius;
    while (points.size() < mostNodes) {
      double gap = spacing(x);
      if (x - gap / 2 >= radius) {
        return Optional.of(points);
      }
      points.add(new double[] {x, Math.log(gap) - 0.5 * x * x});
      for (int step = 0; step < STEPS_PER_NODE; step++) {
        x = advance(x, 1.0 / STEPS_PER_NODE);
      }
    }
    return Optional.empty();
  }

  private double advance(double x, double nodes) {
    double first = nodes * spacing(x);
    double second = nodes * spacing(x + first / 2);
    double third = nodes * spacing(x + second / 2);
    double fourth = nodes * spacing(x + third);
    return x + (first + 2 * (second + third) + fourth) / 6;
  }

  private double spacing(double x) {
    return unitSpacing / Math.sqrt(curvature.at(x));
  }
}
