package spatlatent.mcmc;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import spatlatent.math.DifferentiableDensity;
import spatlatent.math.Rng;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;

/** The generic kernels, on the logarithm of an exponential variate: skewed, with a stiff tail. */
class KernelsTest {
  private static final Hamiltonian.Metric UNIT =
      new Hamiltonian.Metric() {
        @Override
        public void drawMomentum(double[] momentum, Rng rng) {
          momentum[0] = rng.normal();
        }

        @Override
        public void toMomentumChange(double[] gradient) {}

        @Override
        public void toVelocity(double[] momentum, double[] velocity) {
          velocity[0] = momentum[0];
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
      var kernel = new Hamiltonian(1, 1);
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

  /**
   * Steps of 1.8 are unstable where the scale is 0.25, so only second tries move the chain there.
   */
  private static Function<Rng, Trial> retried(double shape) {
    DifferentiableDensity target =
        (at, gradient, wanted) -> {
          gradient[0] = 4 * (shape - Math.exp(4 * at[0]));
          return 4 * shape * at[0] - Math.exp(4 * at[0]);
        };
    return rng -> {
      double[] x = {exactDraw(rng)[0] / 4};
      var kernel = new Hamiltonian(1, 1);
      kernel.stepSize().set(1.8);
      return new Trial(() -> kernel.step(target, UNIT, x, rng), x::clone, out -> out.put(x));
    };
  }

  @Test
  void hamiltonianIsInvariantWhereTrajectoriesAreRetried() {
    Invariance.check(retried(1), retried(1.3));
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
