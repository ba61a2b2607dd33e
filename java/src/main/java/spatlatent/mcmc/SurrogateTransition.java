package spatlatent.mcmc;

import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;

/**
 * A Metropolis step whose proposal is the end of a chain on a surrogate, a cheap approximation to a
 * costly density. One exact evaluation then buys a long move. See Liu (2001), "Monte Carlo
 * Strategies in Scientific Computing", Springer, section 9.4.
 *
 * @param <P> a point, with whatever is worth keeping of the surrogate's value there
 * @param length how many steps the chain takes
 * @param reversibleStep one step that is reversible for the surrogate, which a fixed cycle of such
 *     steps is not. Neither it nor the surrogate may depend on where the chain started.
 * @param error the exact log density less the surrogate's, up to a constant
 */
public record SurrogateTransition<P>(
    int length, BiFunction<P, Rng, P> reversibleStep, ToDoubleFunction<P> error) {

  /** Returns the end of the chain, uncorrected, which is enough for warm-up. */
  public P walk(P start, Rng rng) {
    P point = start;
    for (int i = 0; i < length; i++) {
      point = reversibleStep.apply(point, rng);
    }
    return point;
  }

  /**
   * Takes a step from a point whose error is known. No move begins or ends where the error is not
   * finite or cannot be computed.
   *
   * @param onAccept is given an accepted point, straight after its error was computed
   */
  public Move step(P start, double startError, Consumer<P> onAccept, Rng rng) {
    if (!Double.isFinite(startError)) {
      return Move.REJECTED;
    }
    P end = walk(start, rng);
    double logRatio;
    try {
      logRatio = error.applyAsDouble(end) - startError;
    } catch (NumericalException extreme) {
      return Move.REJECTED;
    }
    if (!(Double.isFinite(logRatio) && logRatio > Math.log(rng.uniform()))) {
      return Move.REJECTED;
    }
    onAccept.accept(end);
    return Move.ACCEPTED;
  }
}
