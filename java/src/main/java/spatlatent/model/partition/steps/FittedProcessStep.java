package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.function.BiConsumer;
import spatlatent.math.Rng;
import spatlatent.mcmc.CrankNicolsonMetropolis;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.Tunable;

/** Moves a {@link CollapsedProcess} by proposals from a t that warm-up fits. */
public final class FittedProcessStep implements Kernel {
  /** The labels mix more slowly than these parameters, so more would be wasted. */
  private static final int MOST_PROPOSALS = 4;

  /**
   * First guesses for warm-up to improve: the log semivariance's deviation times the root of the
   * rows, and the other coordinates' deviation, which is about their prior's.
   */
  private static final double SEMIVARIANCE_DEVIATION = 3;

  private static final double VAGUE_DEVIATION = 1.5;

  private final CollapsedProcess process;
  private final CrankNicolsonMetropolis metropolis;
  private final double[] deviations;

  public FittedProcessStep(CollapsedProcess process, int rows) {
    this.process = process;
    deviations = new double[process.coordinates().size()];
    Arrays.fill(deviations, VAGUE_DEVIATION);
    deviations[ProcessCoordinates.SEMIVARIANCE] = SEMIVARIANCE_DEVIATION / Math.sqrt(rows);
    metropolis = new CrankNicolsonMetropolis(deviations.length, 0, 1, MOST_PROPOSALS);
  }

  /** Centres the proposals on the state, at which a chain starts. */
  public void start() {
    metropolis.centreOn(process.point(), deviations);
  }

  @Override
  public Move step(Rng rng) {
    return metropolis.step(
        process::evaluate, process.point(), process.logDensity(), process::accept, rng);
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("metropolis", metropolis);
  }
}
