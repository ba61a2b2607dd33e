package spatlatent.observation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.math.Covariance;
import spatlatent.math.NormalRectangle;
import spatlatent.math.ScaleQuadrature;
import spatlatent.math.StandardNormal;

class StudentTTest {
  private static final double[] ARGUMENTS = {-30, -8, -2.5, -0.3, 0, 1e-3, 0.7, 3, 9, 40};

  private static StudentT.Values evaluate(double df) {
    var values = new StudentT.Values(ARGUMENTS.length);
    new StudentT(df).evaluate(ARGUMENTS, ARGUMENTS.length, values);
    return values;
  }

  @ParameterizedTest
  @ValueSource(doubles = {2, 2.3, 5, 30, 400, 20_000})
  void matchesCommonsMathInBothTails(double df) {
    var reference = new TDistribution(null, df);
    StudentT.Values values = evaluate(df);
    for (int i = 0; i < ARGUMENTS.length; i++) {
      double log = Math.log(reference.cumulativeProbability(ARGUMENTS[i]));
      assertEquals(log, values.logs()[i], 1e-8);
      assertEquals(log, new StudentT(df).logCdf(ARGUMENTS[i]), 1e-8);
      double hazard = Math.exp(reference.logDensity(ARGUMENTS[i]) - log);
      assertEquals(hazard, values.hazards()[i], 1e-8 * hazard + 1e-300);
      double slope =
          (evaluate(1.001 * df).logs()[i] - evaluate(0.999 * df).logs()[i]) / (0.002 * df);
      assertEquals(slope, values.dfDerivatives()[i], 1e-5 * Math.abs(slope) + 1e-9);
    }
  }

  @Test
  void infiniteDegreesOfFreedomGiveTheNormal() {
    StudentT.Values values = evaluate(Double.POSITIVE_INFINITY);
    for (int i = 0; i < ARGUMENTS.length; i++) {
      assertEquals(Math.log(StandardNormal.cdf(ARGUMENTS[i])), values.logs()[i], 1e-10);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1.05, 3, 50})
  void scalingANormalProbabilityGivesStudents(double df) {
    var reference = new TDistribution(null, df);
    double probability =
        new NormalRectangle(Covariance.diagonal(4))
            .probability(new double[] {-9}, new double[] {1}, ScaleQuadrature.of(df));
    assertEquals(reference.probability(-4.5, 0.5), probability, 1e-6);
  }
}
