package spatlatent.model.factor.time;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.PartialNormal;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.Observed;
import spatlatent.model.factor.Simulated;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.testing.Fault;

/** Compares the densities over time with dense algebra on all cells and indicators. */
class TimeLikelihoodTest {
  private static final int AREAS = Simulated.AREAS;
  private static final int CELLS = 3 * AREAS;
  private static final double[] TIMES = {0, 1, 3.5};

  private final Rng rng = new Rng(1, 0);
  private FactorPrior prior;
  private Observed drawn;
  private FactorState state;
  private Factor factor;

  static List<FactorSpec> specs() {
    return List.of(Simulated.CAR, Simulated.TWO_BYM2);
  }

  private static double correlation(double logit, int cell, int other) {
    double gap = Math.abs(TIMES[cell / AREAS] - TIMES[other / AREAS]);
    return Math.pow(1 / (1 + Math.exp(-logit)), gap);
  }

  private double shiftVariance(int indicator, int time) {
    return IntStream.range(0, Observed.SHIFTED_TIMES.length)
        .filter(
            k -> Observed.SHIFTED_INDICATORS[k] == indicator && Observed.SHIFTED_TIMES[k] == time)
        .mapToDouble(k -> 1 / state.shifts().precision(k))
        .sum();
  }

  private double denseLogLikelihood() {
    DMatrixRMaj field = Simulated.covariance(prior.newPrecision().at(factor.logit()[0]));
    double[] x = drawn.data.regressors()[1];
    double[] z = drawn.data.indexRegressors()[0];
    double[] levelVariances = {0, 1.0 / 3, 1.0 / 4};
    var covariance = new DMatrixRMaj(3 * CELLS, 3 * CELLS);
    double[] gaps = new double[3 * CELLS];
    for (int a = 0; a < gaps.length; a++) {
      int j = a / CELLS;
      int c = a % CELLS;
      gaps[a] = drawn.trueValues[j][c] - (j - 0.5 * x[c]);
      for (Factor other : state.factors().subList(1, prior.factors())) {
        gaps[a] -= other.loadings()[j] * other.index()[c];
      }
      double[] withCoefficients =
          Dense.times(
              Dense.inverse(prior.coefficients().get(j).precision()), new double[] {1, x[c]});
      for (int b = 0; b < gaps.length; b++) {
        int d = b % CELLS;
        double index =
            field.get(c % AREAS, d % AREAS) * correlation(factor.persistence()[0], c, d)
                + z[c] * z[d] / 2
                + (c / AREAS == d / AREAS ? levelVariances[c / AREAS] : 0);
        double error =
            c % AREAS == d % AREAS
                ? state.variances()[j] * correlation(state.persistences()[j], c, d)
                : 0;
        double own = j == b / CELLS ? withCoefficients[0] + withCoefficients[1] * x[d] + error : 0;
        own += j == b / CELLS && c / AREAS == d / AREAS ? shiftVariance(j, c / AREAS) : 0;
        covariance.set(a, b, factor.loadings()[j] * factor.loadings()[b / CELLS] * index + own);
      }
    }
    return new PartialNormal(new Covariance(covariance), IntStream.range(0, gaps.length).toArray())
        .logDensity(gaps);
  }

  /** The log likelihood is quadratic in the excess, so a few values give its normal integral. */
  private static double averagedOverExcess(TimeLikelihood likelihood) {
    int times = TIMES.length;
    double[][] unit = CommonOps_DDRM.identity(times).get2DData();
    double[] zero = new double[times];
    ToDoubleBiFunction<double[], double[]> atDifference =
        (x, y) -> {
          likelihood.hold(Vectors.difference(x, y));
          return likelihood.reevaluate();
        };
    double centre = atDifference.applyAsDouble(zero, zero);
    double[] up = new double[times];
    double[] down = new double[times];
    Arrays.setAll(up, t -> atDifference.applyAsDouble(unit[t], zero) - centre);
    Arrays.setAll(down, t -> atDifference.applyAsDouble(zero, unit[t]) - centre);
    DMatrixRMaj precision = CommonOps_DDRM.identity(times);
    for (int s = 0; s < times; s++) {
      for (int t = 0; t < times; t++) {
        precision.add(
            s, t, atDifference.applyAsDouble(unit[s], unit[t]) - centre - up[s] - down[t]);
      }
    }
    double[] twiceSlope = Vectors.difference(up, down);
    double square =
        Vectors.dot(twiceSlope, Dense.times(Dense.inverse(precision), twiceSlope), times);
    return centre + square / 8 - 0.5 * Math.log(CommonOps_DDRM.det(precision));
  }

  @ParameterizedTest
  @MethodSource("specs")
  void differsFromDenseAlgebraOnlyByAConstant(FactorSpec spec) {
    prior = Observed.prior(spec, Observed.UNEVEN_GAPS, Fault.NONE);
    drawn = new Observed(prior, Observed.UNEVEN_GAPS, rng);
    state = drawn.state;
    factor = state.factors().get(0);
    var likelihood = new TimeLikelihood(prior, drawn.data, state);
    likelihood.select(IndexPrecision.of(prior, state).get(0));
    double[] gaps = new double[10];
    for (int i = 0; i < gaps.length; i++) {
      Stream.of(factor.loadings(), factor.logit(), factor.persistence(), state.persistences())
          .forEach(own -> Arrays.setAll(own, k -> rng.normal()));
      Arrays.setAll(state.variances(), j -> Math.exp(rng.normal()));
      likelihood.evaluate();
      gaps[i] = averagedOverExcess(likelihood) - denseLogLikelihood();
      assertEquals(gaps[0], gaps[i], 1e-6);
      state.shifts().drawFromPrior(rng);
      assertEquals(gaps[0], averagedOverExcess(likelihood) - denseLogLikelihood(), 1e-6);
    }
  }
}
