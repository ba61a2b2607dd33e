package spatlatent.mcmc;

import java.util.function.DoubleUnaryOperator;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.threads.Workers;

/**
 * The slice sampler for one variable, with stepping out and shrinkage. It serves for conditionals
 * of no standard form, since it needs no gradient and a poor width costs only time. See Neal
 * (2003), "Slice sampling", Annals of Statistics 31.
 */
public final class SliceSampler {
  /** The longest interval, in widths. It bounds the cost where a density is nearly flat. */
  private static final int MOST_STEPS_OUT = 16;

  private SliceSampler() {}

  /**
   * Returns the next state.
   *
   * @param width a guess at the target's spread, which must not depend on the current state
   */
  public static double step(DoubleUnaryOperator logDensity, double current, double width, Rng rng) {
    return step(logDensity, current, width, MOST_STEPS_OUT, rng);
  }

  /**
   * Returns a next state less than the width away. From a poor start the slice is so wide that
   * stepping out could end where the density cannot be computed.
   */
  public static double stepWithin(
      DoubleUnaryOperator logDensity, double current, double width, Rng rng) {
    return step(logDensity, current, width, 1, rng);
  }

  private static double step(
      DoubleUnaryOperator logDensity, double current, double width, int mostWidths, Rng rng) {
    double level = logDensity.applyAsDouble(current) + Math.log1p(-rng.uniform());
    if (!Double.isFinite(level)) {
      throw new NumericalException("a log density is " + level + " at the current state");
    }
    double left = current - width * rng.uniform();
    double right = left + width;
    int leftSteps = rng.index(mostWidths);
    int rightSteps = mostWidths - 1 - leftSteps;
    for (; leftSteps > 0 && logDensity.applyAsDouble(left) >= level; leftSteps--) {
      Workers.stopIfCancelled();
      left -= width;
    }
    for (; rightSteps > 0 && logDensity.applyAsDouble(right) >= level; rightSteps--) {
      Workers.stopIfCancelled();
      right += width;
    }
    while (true) {
      Workers.stopIfCancelled();
      double proposal = rng.uniform(left, right);
      if (proposal == current || logDensity.applyAsDouble(proposal) >= level) {
        return proposal;
      }
      if (proposal < current) {
        left = proposal;
      } else {
        right = proposal;
      }
    }
  }
}
