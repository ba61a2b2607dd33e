package spatlatent.model.partition;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntConsumer;
import spatlatent.model.partition.labels.LeftOutRows;
import spatlatent.model.partition.labels.MassStep;
import spatlatent.model.partition.parameters.PartitionState;

/**
 * Finds where a chain with a learned mass should start. A few large clusters seldom split or merge,
 * so a chain could not be relied on to get there, or away from there. The search lowers the mass by
 * steps, and keeps the state that best predicts left-out rows once the mass's prior is counted.
 */
final class MassSearch {
  /** It begins at this many clusters for each root of the sites, where they still mix freely. */
  private static final double FIRST_CLUSTERS = 1.5;

  private static final int SWEEPS_PER_SCORE = 15;
  private static final int SCORES_PER_MASS = 2;

  private final PartitionState state;
  private final MassStep step;
  private final double[] logMasses;
  private final boolean priorOnly;

  /** Scoring moves the sites, so it has a state of its own. */
  private final PartitionState copy;

  private final LeftOutRows leftOut;

  MassSearch(PartitionModel model, PartitionState state, MassStep step) {
    this.state = state;
    this.step = step;
    logMasses = step.prior().downFrom(FIRST_CLUSTERS * Math.sqrt(state.data.sites()));
    priorOnly = model.spec().priorOnly();
    copy = model.newState();
    leftOut = new LeftOutRows(model.labels(), copy, model.evidence(copy));
  }

  /** Sets the mass under which the first partition is drawn. */
  void begin() {
    step.moveTo(logMasses[0]);
  }

  /** Takes what runs some sweeps at a fixed mass. */
  void run(IntConsumer sweeps) {
    double bestScore = Double.NEGATIVE_INFINITY;
    Runnable returnToBest = state.snapshot();
    for (double logMass : logMasses) {
      step.moveTo(logMass);
      double fit = 0;
      for (int i = 0; i < SCORES_PER_MASS; i++) {
        sweeps.accept(SWEEPS_PER_SCORE);
        fit += logPredictive() / SCORES_PER_MASS;
      }
      // Fewer clusters would fit worse still, by more than the prior could make up.
      if (fit < bestScore) {
        break;
      }
      double score = fit + step.prior().logDensity(logMass);
      if (score > bestScore) {
        bestScore = score;
        returnToBest = state.snapshot();
      }
    }
    returnToBest.run();
  }

  private double logPredictive() {
    if (priorOnly) {
      return 0;
    }
    copy.read(DoubleBuffer.wrap(state.toArray()));
    return Arrays.stream(leftOut.logDensities()).sum();
  }
}
