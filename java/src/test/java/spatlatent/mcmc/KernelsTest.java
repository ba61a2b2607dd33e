package spatlatent.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.math.DifferentiableDensity;
import spatlatent.math.Rng;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;

/** The generic kernels, on the logarithm of an exponential variate: skewed, with a stiff tail. */
class KernelsTest {
  private static final int LONG_RUN = 200_000;

  static final Hamiltonian.Metric UNIT =
      new Hamiltonian.Metric() {
        @Override
        public void drawMomentum(double[] momentum, Rng rng) {
          Arrays.setAll(momentum, i -> rng.normal());
        }

        @Override
        public void toMomentumChange(double[] gradient) {}

        @Override
        public void toVelocity(double[] momentum, double[] velocity) {
          System.arraycopy(momentum, 0, velocity, 0, momentum.length);
        }
      };

  private static double[] exactDraw(Rng rng) {
    return new double[] {Math.log(rng.chiSquared(2) / 2)};
  }

  private static Function<Rng, Trial> slice(double shape) {
    return rng -> {
      double[] x = exactDraw(rng);
      return new Trial(
          () -> x[0] = SliceSampler.step(v -> shape * v - Math.exp(v), x[0], 0.2, rng),
          x::clone,
          out -> out.put(x));
    };
  }

  private static Function<Rng, Trial> hamiltonian(double shape, double stepSize) {
    DifferentiableDensity target =
        (at, gradient, wanted) -> {
          // Only the density has to be right; a wrong gradient makes the test of acceptance work.
          gradient[0] = 1 - 0.5 * Math.exp(at[0]);
          return shape * at[0] - Math.exp(at[0]);
        };
    return rng -> {
      double[] x = exactDraw(rng);
      var kernel = new Hamiltonian(1);
      kernel.stepSize().set(stepSize);
      return new Trial(() -> kernel.step(target, UNIT, x, rng), x::clone, out -> out.put(x));
    };
  }

  @Test
  void sliceSamplerIsInvariant() {
    Invariance.check(slice(1), slice(1.3));
  }

  @Test
  void hamiltonianIsInvariantWithOneStepOrSeveral() {
    Invariance.check(hamiltonian(1, 1.8), hamiltonian(1.3, 1.8));
    Invariance.check(hamiltonian(1, 0.5), hamiltonian(1.3, 0.5));
  }

  /** Steps of 1.8 are unstable at a scale of 1 / sharpness, so only refined ones move there. */
  private static DifferentiableDensity sharpened(double shape, double sharpness) {
    return (at, gradient, wanted) -> {
      gradient[0] = sharpness * (shape - Math.exp(sharpness * at[0]));
      return sharpness * shape * at[0] - Math.exp(sharpness * at[0]);
    };
  }

  private static Hamiltonian withLongSteps() {
    var kernel = new Hamiltonian(1);
    kernel.stepSize().set(1.8);
    return kernel;
  }

  private static Function<Rng, Trial> refined(double shape, double sharpness) {
    return rng -> {
      double[] x = {exactDraw(rng)[0] / sharpness};
      Hamiltonian kernel = withLongSteps();
      return new Trial(
          () -> kernel.step(sharpened(shape, sharpness), UNIT, x, rng),
          x::clone,
          out -> out.put(x));
    };
  }

  @ParameterizedTest
  @ValueSource(doubles = {4, 12, 30})
  void hamiltonianIsInvariantWhereTrajectoriesAreRefined(double sharpness) {
    Invariance.check(refined(1, sharpness), refined(1.3, sharpness));
  }

  /** The exponential's mean is 1; the bound is over five standard errors. */
  @Test
  void refinedStepsSampleASharpTargetWithoutDiverging() {
    var rng = new Rng(1, 0);
    Hamiltonian kernel = withLongSteps();
    double[] x = {0};
    double sum = 0;
    long diverged = 0;
    for (int i = 0; i < LONG_RUN; i++) {
      diverged += kernel.step(sharpened(1, 12), UNIT, x, rng).diverged();
      sum += Math.exp(12 * x[0]);
    }
    assertEquals(1, sum / LONG_RUN, 0.03);
    assertTrue(diverged < LONG_RUN / 1000);
  }

  @Test
  void trajectoriesThatNoStepSizeSteadiesAreCounted() {
    var rng = new Rng(1, 0);
    Hamiltonian kernel = withLongSteps();
    double[] x = {0};
    for (int i = 0; i < 100; i++) {
      assertEquals(Move.DIVERGED, kernel.step(sharpened(1, 1e6), UNIT, x, rng));
    }
  }

  /** Far out, this density is as wrong as one whose terms have cancelled. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDivergedTrajectoryIsNotAcceptedOnADensityThatHasLostItsDigits(boolean tuning) {
    DifferentiableDensity target =
        (at, gradient, wanted) -> {
          gradient[0] = -400 * at[0];
          return Math.abs(at[0]) < 10 ? -200 * at[0] * at[0] : 1e200;
        };
    var rng = new Rng(1, 0);
    Hamiltonian kernel = withLongSteps();
    if (tuning) {
      kernel.beginTuning();
    }
    double[] x = {0};
    for (int i = 0; i < 200; i++) {
      kernel.step(target, UNIT, x, rng);
      assertTrue(Math.abs(x[0]) < 1);
    }
    assertTrue(x[0] != 0);
  }

  @Test
  void warmupClimbsFromAPoorStart() {
    DifferentiableDensity normal =
        (at, gradient, wanted) -> {
          gradient[0] = -at[0];
          return -at[0] * at[0] / 2;
        };
    var rng = new Rng(1, 0);
    var kernel = new Hamiltonian(1);
    kernel.beginTuning();
    double[] x = {1e5};
    for (int i = 0; i < 50; i++) {
      kernel.step(normal, UNIT, x, rng);
    }
    assertTrue(Math.abs(x[0]) < 5, () -> "at " + x[0]);
  }

  private static Function<Rng, Trial> fitted(double shape, double sliceShare) {
    return rng -> {
      double[] x = exactDraw(rng);
      double[] latest = new double[1];
      ToDoubleFunction<double[]> logDensity =
          at -> {
            latest[0] = at[0];
            return shape * at[0] - Math.exp(at[0]);
          };
      var kernel = new CrankNicolsonMetropolis(1, sliceShare);
      kernel.fit(logDensity, new double[1], 1);
      return new Trial(
          () ->
              kernel.step(logDensity, x, logDensity.applyAsDouble(x), () -> x[0] = latest[0], rng),
          x::clone,
          out -> out.put(x));
    };
  }

  @Test
  void fittedMetropolisIsInvariantWithAndWithoutItsSliceStep() {
    Invariance.check(fitted(1, 0), fitted(1.3, 0));
    Invariance.check(fitted(1, 1), fitted(1.3, 1));
  }
}
