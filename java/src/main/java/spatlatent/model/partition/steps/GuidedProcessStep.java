package spatlatent.model.partition.steps;

import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SliceSampler;
import spatlatent.mcmc.SurrogateTransition;

/**
 * Moves a {@link CollapsedProcess} by a {@link SurrogateTransition} of slice steps on a {@link
 * WaveletLikelihood}. It follows ridges and crosses between a short range and a long one, which no
 * fitted proposal does. The clusters must share their error covariance.
 */
public final class GuidedProcessStep implements Kernel {
  /** Enough slice steps to forget the start. */
  private static final int MOST_STEPS = 30;

  /** On few rows the exact density is cheap too, so the chain takes a step for so many rows. */
  private static final int ROWS_PER_STEP = 10;

  private static final int FEWEST_STEPS = 2;

  /** Over the root of the rows, several deviations of the log semivariance. */
  private static final double SEMIVARIANCE_WIDTH = 8;

  /** Spans most of the prior of the other coordinates, so that a slice can reach another mode. */
  private static final double VAGUE_WIDTH = 8;

  private final CollapsedProcess process;
  private final WaveletLikelihood wavelets;
  private final double semivarianceWidth;
  private final int steps;
  private Move round = Move.NONE;
  private double acceptance;

  public GuidedProcessStep(CollapsedProcess process, WaveletLikelihood wavelets, int rows) {
    this.process = process;
    this.wavelets = wavelets;
    steps = Math.max(FEWEST_STEPS, Math.min(MOST_STEPS, rows / ROWS_PER_STEP));
    semivarianceWidth = SEMIVARIANCE_WIDTH / Math.sqrt(rows);
  }

  /** Returns the share of its proposals that the last round of warm-up accepted. */
  double acceptance() {
    return acceptance;
  }

  @Override
  public Move step(Rng rng) {
    ToDoubleFunction<double[]> surrogate = process.surrogate(wavelets);
    var transition =
        new SurrogateTransition<double[]>(
            steps,
            (point, own) -> slice(surrogate, point, own),
            point -> process.evaluate(point) - surrogate.applyAsDouble(point));
    double[] start = process.point();
    double startError = process.logDensity() - surrogate.applyAsDouble(start);
    Move move = transition.step(start, startError, end -> process.accept(), rng);
    round = round.plus(move);
    return move;
  }

  /** Moves in a random direction, since a fixed order would not be reversible. */
  private double[] slice(ToDoubleFunction<double[]> surrogate, double[] point, Rng rng) {
    int direction = rng.index(point.length + (point.length > ProcessCoordinates.DECAY ? 1 : 0));
    DoubleFunction<double[]> path =
        shift -> {
          if (direction == point.length) {
            return process
                .coordinates()
                .withDecayAt(point, point[ProcessCoordinates.DECAY] + shift);
          }
          double[] moved = point.clone();
          moved[direction] += shift;
          return moved;
        };
    double width = direction == ProcessCoordinates.SEMIVARIANCE ? semivarianceWidth : VAGUE_WIDTH;
    return path.apply(
        SliceSampler.stepWithin(x -> surrogate.applyAsDouble(path.apply(x)), 0, width, rng));
  }

  @Override
  public void beginTuning() {
    round = Move.NONE;
  }

  @Override
  public void endTuning() {
    acceptance = (double) round.accepted() / (double) Math.max(1, round.proposed());
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("acceptance", acceptance);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    acceptance = in.scalar("acceptance");
  }
}
