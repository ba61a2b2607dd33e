package spatlatent.observation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.Covariance;

/** A censored density is the integral of the uncensored one, which the mixture's tests check. */
class ErrorDensityTest {
  private static final int OUTCOMES = 3;
  private static final int[] SIDES = {1, -1, 1};
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(48, 0, 1);

  /** The locations, the scale matrix, the skewness and the degrees of freedom, end to end. */
  private static double[] parameters(double df) {
    return new double[] {0, 0, 0, 2, 0.9, -0.3, 0.9, 1, 0.2, -0.3, 0.2, 0.7, 2.5, -1, 0.5, df};
  }

  /** The first outcomes are censored, and all that are not exact are missing. */
  private record Row(ErrorFamily family, int censored, int exact, ErrorDensity density) {
    Row(ErrorFamily family, int censored, int exact) {
      this(family, censored, exact, ErrorDensity.of(family, censored > 0, OUTCOMES));
    }

    double logDensity(double[] values, double[] parameters) {
      var matrix = new DMatrixRMaj(OUTCOMES, OUTCOMES, true, Arrays.copyOfRange(parameters, 3, 12));
      double[][] residuals = new double[OUTCOMES][];
      double[][] slants = new double[OUTCOMES][];
      for (int j = 0; j < OUTCOMES; j++) {
        residuals[j] = new double[] {values[j] - parameters[j]};
        slants[j] = new double[] {parameters[12 + j] / Math.sqrt(matrix.get(j, j))};
      }
      var pattern =
          ErrorPattern.of(
              new Covariance(matrix),
              IntStream.range(censored, censored + exact).toArray(),
              new Censoring(
                  IntStream.range(0, censored).toArray(), Arrays.copyOf(SIDES, censored)));
      double[] log = new double[1];
      density.evaluate(new ErrorDensity.Rows(1, residuals, slants, pattern, parameters[15]), log);
      return log[0];
    }

    double score(int parameter) {
      double[] out = new double[1];
      if (parameter < 3) {
        density.locationScores(parameter, out);
      } else if (parameter < 12) {
        density.scaleScores((parameter - 3) / 3, parameter % 3, out);
      } else if (parameter < 15) {
        density.skewnessScores(parameter - 12, out);
      } else {
        out = density.dfScores();
      }
      return out[0];
    }
  }

  /** Integrates from 0 to infinity, in a variable that tames a heavy tail. */
  private static double overHalfLine(DoubleUnaryOperator function) {
    return RULE.integrate(
        u -> function.applyAsDouble(3 * (Math.pow(u, -2) - 1)) * 6 * Math.pow(u, -3));
  }

  /** Integrates the last censored outcome out of the row in which it is exact. */
  private static double integral(Row row, double[] values, double[] parameters) {
    int last = row.censored() - 1;
    var fewer = new Row(row.family(), last, row.exact() + 1);
    double[] moved = values.clone();
    return overHalfLine(
        distance -> {
          moved[last] = values[last] + SIDES[last] * distance;
          double density = Math.exp(fewer.logDensity(moved, parameters));
          return distance > 30 && !row.family().hasDf() ? 0 : density;
        });
  }

  /**
   * The tolerance is that of the probability of as many variables, a skewed row's hidden one too.
   */
  @ParameterizedTest
  @CsvSource({
    "T, 4, 1, 2, 0.8, 1e-7",
    "T, 1.5, 1, 0, 9, 1e-5",
    "T, 4, 2, 1, 0.8, 1e-5",
    "T, 2, 2, 0, -1.3, 1e-5",
    "T, 60, 2, 1, 6, 1e-5",
    "T, 3, 2, 0, 25, 1e-5",
    "T, 5, 3, 0, 0.3, 5e-3",
    "T, 3, 3, 0, 12, 5e-3",
    "SKEW_NORMAL, Infinity, 1, 2, 0.8, 1e-6",
    "SKEW_NORMAL, Infinity, 2, 0, 0.2, 5e-3",
    "SKEW_T, 4, 1, 1, 0.8, 1e-5",
    "SKEW_T, 2.5, 1, 0, -2, 1e-5",
    "SKEW_T, 6, 2, 1, 0.2, 5e-3"
  })
  void censoredRowsHaveTheIntegralsDensityAndItsScores(
      ErrorFamily family, double df, int censored, int exact, double limit, double tolerance) {
    var row = new Row(family, censored, exact);
    double[] values = {limit, 0.4, -0.6};
    double[] at = parameters(df);
    assertEquals(Math.log(integral(row, values, at)), row.logDensity(values, at), tolerance);
    for (int i = 0; i < at.length; i++) {
      if (i < 12 || (i < 15 ? family.isSkewed() : family.hasDf())) {
        double difference =
            Math.log(
                integral(row, values, moved(at, i, 1e-4))
                    / integral(row, values, moved(at, i, -1e-4)));
        row.logDensity(values, at);
        assertEquals(
            difference / 2e-4, row.score(i), 10 * tolerance * (1 + Math.abs(row.score(i))), "" + i);
      }
    }
  }

  /** An element of the scale matrix shares its change with its mirror image. */
  private static double[] moved(double[] parameters, int i, double step) {
    double[] moved = parameters.clone();
    moved[i] += step / 2;
    moved[i >= 3 && i < 12 ? 3 + i % 3 * 3 + (i - 3) / 3 : i] += step / 2;
    return moved;
  }

  @ParameterizedTest
  @CsvSource({
    "4, 0, 1, 0.7",
    "3, 1, 1, 0.7",
    "2.5, 1, -1, -3",
    "Infinity, 1, -1, 0.4",
    "30, -2, 1, 2"
  })
  void theMeanExcessIsTheIntegralOfTheDensity(double df, double skew, int side, double limit) {
    var scale = new Covariance(new DMatrixRMaj(2, 2, true, 2, 0.9, 0.9, 1));
    for (int[] known : new int[][] {{}, {1}}) {
      var law = new SkewT(df, known, new int[] {0}, scale, new double[] {2 * skew, -skew});
      law.condition(new double[] {0, 1.2});
      double expected = overHalfLine(gap -> gap * law.density(new double[] {limit + side * gap}));
      assertEquals(expected, law.excess(0, side, limit), 1e-5);
    }
  }
}
