package spatlatent.mcmc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.fail;

import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;

class SurrogateTransitionTest {
  /** A normal mean with one observation, and a surrogate that is too wide and off centre. */
  private static Function<Rng, Trial> normalMean(Fault fault, boolean corrected) {
    return rng -> {
      double[] mean = {rng.normal()};
      double observed = mean[0] + rng.normal();
      DoubleUnaryOperator exact =
          x ->
              -0.5 * (fault == Fault.PRIOR ? 3 : 1) * x * x
                  - 0.5 * (fault == Fault.LIKELIHOOD ? 3 : 1) * Math.pow(observed - x, 2);
      DoubleUnaryOperator surrogate = x -> -0.5 * Math.pow(x - 0.3 * observed - 0.5, 2);
      ToDoubleFunction<Double> error = x -> exact.applyAsDouble(x) - surrogate.applyAsDouble(x);
      var transition =
          new SurrogateTransition<>(3, (x, own) -> SliceSampler.step(surrogate, x, 2, own), error);
      Runnable step =
          corrected
              ? () -> transition.step(mean[0], error.applyAsDouble(mean[0]), x -> mean[0] = x, rng)
              : () -> mean[0] = transition.walk(mean[0], rng);
      return new Trial(step, () -> new double[] {mean[0], observed - mean[0]});
    };
  }

  @Test
  void isInvariantOnlyWithTheRightDensityAndItsCorrection() {
    Invariance.check(
        normalMean(Fault.NONE, true),
        normalMean(Fault.PRIOR, true),
        normalMean(Fault.LIKELIHOOD, true),
        normalMean(Fault.NONE, false));
  }

  /** Each tolerance is over five standard errors. */
  @Test
  void visitsAndAcceptsAtTheExactRates() {
    double[] masses = {0.2, 0.3, 0.5};
    var transition =
        new SurrogateTransition<Integer>(1, (i, own) -> own.index(3), i -> Math.log(masses[i]));
    var rng = new Rng(1, 0);
    int steps = 200_000;
    int[] at = {0};
    double[] shares = new double[3];
    Move total = Move.NONE;
    for (int i = 0; i < steps; i++) {
      total = total.plus(transition.step(at[0], Math.log(masses[at[0]]), j -> at[0] = j, rng));
      shares[at[0]] += 1.0 / steps;
    }
    assertArrayEquals(masses, shares, 0.01);
    assertEquals(steps, total.proposed());
    // A third of the sum, over all ordered pairs, of the smaller mass.
    assertEquals(0.8, total.accepted() / (double) steps, 0.01);
  }

  @Test
  void neitherLeavesNorReachesPointsWithoutAnError() {
    ToDoubleFunction<Integer> singular =
        i -> {
          throw new NumericalException("singular");
        };
    Stream.of(singular, i -> Double.NaN, i -> Double.POSITIVE_INFINITY)
        .forEach(error -> assertEquals(Move.REJECTED, attempt(0, error)));
    assertEquals(Move.REJECTED, attempt(Double.NEGATIVE_INFINITY, i -> 0));
  }

  private static Move attempt(double startError, ToDoubleFunction<Integer> error) {
    return new SurrogateTransition<>(1, (i, own) -> i + 1, error)
        .step(0, startError, i -> fail("it moved"), new Rng(1, 0));
  }
}
