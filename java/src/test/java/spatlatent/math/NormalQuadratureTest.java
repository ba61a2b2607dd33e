package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NormalQuadratureTest {
  /** The mean of Phi(a + b' x) over a standard normal x is Phi(a / sqrt(1 + b' b)). */
  private static double relativeError(double[] coefficients, NormalQuadrature.Accuracy accuracy) {
    double[] slopes = Arrays.copyOfRange(coefficients, 1, coefficients.length);
    DMatrixRMaj curvature = CommonOps_DDRM.identity(slopes.length);
    Dense.addOuter(slopes, curvature);
    var rule = new NormalQuadrature(new Covariance(curvature), accuracy);
    double[] values = new double[rule.count()];
    Arrays.fill(values, coefficients[0]);
    for (int axis = 0; axis < slopes.length; axis++) {
      Vectors.addScaled(slopes[axis], rule.nodes(axis), values, values.length);
    }
    double[] chances = Arrays.stream(values).map(StandardNormal::cdf).toArray();
    double exact =
        StandardNormal.cdf(
            coefficients[0] / Math.sqrt(1 + Vectors.dot(slopes, slopes, slopes.length)));
    return Math.abs(Vectors.dot(chances, rule.weights(), rule.count()) / exact - 1);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1e-6, 1e-9})
  void meetsItsToleranceHoweverSharpTheIntegrand(double tolerance) {
    var rng = new Rng(1, 0);
    for (int trial = 0; trial < 60; trial++) {
      double[] coefficients = rng.normals(1 + trial % 4);
      Vectors.scale(trial % 5 + 0.5, coefficients, coefficients, coefficients.length);
      coefficients[0] = rng.normal();
      assertTrue(
          relativeError(coefficients, new NormalQuadrature.Accuracy(tolerance, 1_000_000))
              < tolerance);
    }
  }

  @Test
  void scattersItsNodesInManyDimensions() {
    var accuracy = new NormalQuadrature.Accuracy(1e-4, 8200);
    assertEquals(8192, new NormalQuadrature(Covariance.identity(7), accuracy).count());
    assertTrue(
        relativeError(new double[] {-0.5, 1, 0.5, -1, 0.3, 0.8, -0.2, 0.6}, accuracy) < 0.01);
  }

  /** A trajectory that diverges can make one axis far steeper than the other. */
  @Test
  void aRuleOfEndlessNodesIsRefused() {
    assertThrows(
        NumericalException.class,
        () ->
            new NormalQuadrature(
                Covariance.diagonal(1e30, 1), new NormalQuadrature.Accuracy(0.01, 1500)));
  }
}
