package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HuangWandTest {
  private static final int DRAWS = 20_000;

  private static HuangWand law(double df, double floor, double shape) {
    return new HuangWand(
        new InverseWishart(df, CommonOps_DDRM.diag(2), false), new double[] {floor}, shape);
  }

  /** Integrates a function of a positive variable by the trapezoid rule in its logarithm. */
  private static double integral(DoubleUnaryOperator function) {
    return IntStream.range(-3000, 3000)
            .mapToDouble(i -> Math.exp(i / 100.0))
            .map(x -> x * function.applyAsDouble(x))
            .sum()
        / 100;
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.7})
  void densityIntegratesTheScaleOut(double floor) {
    DoubleUnaryOperator mixed =
        x ->
            Math.log(
                integral(
                    scale ->
                        Math.exp(-scale / 2 - (scale + floor) / (2 * x))
                            * Math.pow(scale, 1.5)
                            * Math.pow(x, -2.5)));
    HuangWand law = law(3, floor, 1);
    assertEquals(
        mixed.applyAsDouble(0.2) - mixed.applyAsDouble(5),
        law.logDensity(Covariance.diagonal(0.2)) - law.logDensity(Covariance.diagonal(5)),
        1e-9);
  }

  /** The scale's mean of 2 is that of a half-t with two degrees of freedom and a scale of 1. */
  @Test
  void halfAShapeMakesTheDeviationHalfT() {
    var t = new TDistribution(2);
    HuangWand law = law(2, 0, 0.5);
    assertEquals(
        Math.log(t.density(0.1) / 0.1) - Math.log(t.density(3) / 3),
        law.logDensity(Covariance.diagonal(0.01)) - law.logDensity(Covariance.diagonal(9)),
        1e-9);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void densityAlongAScaleIsThatOfTheScaledMatrix(boolean diagonal) {
    var scale = new InverseWishart(4, CommonOps_DDRM.diag(2, 0.5), diagonal);
    var law = new HuangWand(scale, new double[] {0.3, 0.1}, 0.5);
    double shared = diagonal ? 0 : 0.2;
    var x = new Covariance(new DMatrixRMaj(new double[][] {{0.4, shared}, {shared, 1}}));
    var scaled = new Covariance(Dense.sandwich(CommonOps_DDRM.diag(1, 3), x.matrix()));
    DoubleUnaryOperator along = law.alongLogScale(x, 1);
    assertEquals(
        law.logScaleFreeDensity(scaled) - law.logScaleFreeDensity(x),
        along.applyAsDouble(Math.log(3)) - along.applyAsDouble(0),
        1e-10);
  }

  /** Five standard errors: a false alarm once in a million. */
  @ParameterizedTest
  @CsvSource({"3, 0, 1", "3, 1e-9, 1", "3, 2, 1", "60, 2, 1", "2, 1e-8, 0.5", "2, 2, 0.5"})
  void drawsFollowTheDensity(double df, double floor, double shape) {
    HuangWand law = law(df, floor, shape);
    DoubleUnaryOperator density = x -> Math.exp(law.logDensity(Covariance.diagonal(x)));
    double expected = integral(x -> Math.log(x) * density.applyAsDouble(x)) / integral(density);
    var rng = new Rng(1, 0);
    var draws = new SummaryStatistics();
    IntStream.range(0, DRAWS).forEach(i -> draws.addValue(law.draw(rng).logDeterminant()));
    assertEquals(expected, draws.getMean(), 5 * draws.getStandardDeviation() / Math.sqrt(DRAWS));
  }

  @ParameterizedTest
  @CsvSource({"false, 1", "true, 1", "false, 0.5", "true, 0.5"})
  void gradientMatchesFiniteDifferences(boolean diagonal, double shape) {
    var law =
        new HuangWand(
            new InverseWishart(4, CommonOps_DDRM.diag(2, 0.5), diagonal),
            new double[] {0.3, 0},
            shape);
    var coordinates = new CovarianceCoordinates(law);
    coordinates.set(new Covariance(new DMatrixRMaj(new double[][] {{0.4, 0.2}, {0.2, 1}})));
    double[] values = coordinates.values();
    double[] gradient = new double[values.length];
    coordinates.logPrior(coordinates.covariance(), gradient);
    for (int i = 0; i < values.length; i++) {
      values[i] += 1e-5;
      double above = coordinates.logPrior(coordinates.covariance(), new double[values.length]);
      values[i] -= 2e-5;
      double below = coordinates.logPrior(coordinates.covariance(), new double[values.length]);
      values[i] += 1e-5;
      assertEquals((above - below) / 2e-5, gradient[i], 1e-7);
    }
  }
}
