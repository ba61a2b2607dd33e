package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.DoubleBuffer;
import java.util.function.DoubleSupplier;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorrelationCoordinatesTest {
  private static final double STEP = 1e-5;

  private static HuangWand prior(boolean diagonal) {
    var law = new InverseWishart(4, CommonOps_DDRM.diag(2, 0.5, 1), diagonal);
    return new HuangWand(law, new double[] {0.3, 0, 0}, 0.5);
  }

  private static CorrelationCoordinates drawn(HuangWand prior, int seed) {
    var coordinates = new CorrelationCoordinates(prior);
    var rng = new Rng(seed, 0);
    for (int i = 0; i < coordinates.values().length; i++) {
      coordinates.values()[i] = rng.normal();
    }
    return coordinates;
  }

  private static double derivative(double[] values, int i, DoubleSupplier function) {
    double centre = values[i];
    values[i] = centre + STEP;
    double above = function.getAsDouble();
    values[i] = centre - STEP;
    double below = function.getAsDouble();
    values[i] = centre;
    return (above - below) / (2 * STEP);
  }

  private static double logPrior(CorrelationCoordinates at) {
    return at.logPrior(at.covariance(), new double[at.values().length]);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void covarianceGivesItsCoordinatesBack(boolean diagonal) {
    CorrelationCoordinates coordinates = drawn(prior(diagonal), 1);
    var again = new CorrelationCoordinates(prior(diagonal));
    again.set(coordinates.covariance());
    assertArrayEquals(coordinates.values(), again.values(), 1e-10);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void gradientMatchesFiniteDifferences(boolean diagonal) {
    CorrelationCoordinates coordinates = drawn(prior(diagonal), 2);
    double[] gradient = new double[coordinates.values().length];
    coordinates.logPrior(coordinates.covariance(), gradient);
    for (int i = 0; i < gradient.length; i++) {
      assertEquals(
          derivative(coordinates.values(), i, () -> logPrior(coordinates)), gradient[i], 1e-6);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void jacobianMatchesFiniteDifferences(boolean diagonal) {
    assertEquals(missingConstant(prior(diagonal), 3), missingConstant(prior(diagonal), 4), 1e-6);
  }

  private static double missingConstant(HuangWand prior, int seed) {
    CorrelationCoordinates at = drawn(prior, seed);
    int size = at.values().length;
    var jacobian = new DMatrixRMaj(size, size);
    for (int cell = 0; cell < size * size; cell++) {
      int element = cell / size;
      DoubleSupplier value =
          () -> {
            DoubleBuffer out = DoubleBuffer.allocate(size);
            at.covariance().write(out, prior.diagonal());
            return out.get(element);
          };
      jacobian.set(cell, derivative(at.values(), cell % size, value));
    }
    return prior.logDensity(at.covariance())
        + Math.log(Math.abs(CommonOps_DDRM.det(jacobian)))
        - logPrior(at);
  }
}
