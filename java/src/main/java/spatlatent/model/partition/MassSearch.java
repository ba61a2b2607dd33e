package spatlatent.model.partition;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import spatlatent.model.partition.labels.MassStep;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Clustering;

/**
 * Finds where a chain with a learned mass should start. A few large clusters seldom split or merge,
 * so a chain could not be relied on to get there, or away from there. The search lowers the mass by
 * steps, and keeps the state at which an estimate of the mass's posterior density is highest.
 */
final class MassSearch {
  /** It begins at this many clusters for each root of the sites, where they still mix freely. */
  private static final double FIRST_CLUSTERS = 2.5;

  /**
   * The log evidence is the fit to left-out rows, less the cost of bending the partition and the
   * coefficients to the data. That cost's estimate ignores how a cluster's labels and coefficients
   * move together, and so is too high by up to about this much for each cluster.
   */
  private static final double EXCESS_PER_CLUSTER = 1;

  private static final int SWEEPS_PER_SCORE = 15;
  private static final int SCORES_PER_MASS = 2;

  private final PartitionState state;
  private final MassStep step;
  private final MassLadder ladder;
  private final boolean priorOnly;

  /** Scoring moves the sites, so it has a state of its own. */
  private final PartitionState copy;

  private final Supplier<double[]> leftOut;
  private final ClusterScore evidence;
  private final Clustering clustering;

  MassSearch(PartitionModel model, PartitionState state, MassStep step) {
    this.state = state;
    this.step = step;
    ladder = model.massLadder();
    priorOnly = model.spec().priorOnly();
    copy = model.newState(state.data);
    leftOut = model.leftOut(copy);
    evidence = priorOnly ? ClusterScore.flat(copy.partition) : model.evidence(copy);
    clustering = model.labels().labelSampler(copy, evidence).clustering();
  }

  /** Returns the log masses that are tried, in order. */
  static double[] logMasses(MassStep step, PartitionState state) {
    return step.prior().downFrom(FIRST_CLUSTERS * Math.sqrt(state.data.sites()));
  }

  /** Takes what runs some sweeps at a fixed mass, and returns the score of the state it keeps. */
  double run(IntConsumer sweeps) {
    double bestScore = Double.NEGATIVE_INFINITY;
    Runnable returnToBest = state.snapshot();
    for (double logMass : logMasses(step, state)) {
      step.moveTo(logMass);
      double fit = 0;
      double weight = 0;
      for (int i = 0; i < SCORES_PER_MASS; i++) {
        sweeps.accept(SWEEPS_PER_SCORE);
        copy.read(DoubleBuffer.wrap(state.toArray()));
        fit += logPredictive() / SCORES_PER_MASS;
        weight += logWeight() / SCORES_PER_MASS;
      }
      double cost = Math.max(0, ladder.greatestLogWeight(logMass) - weight);
      double score = fit - cost + step.prior().logDensity(logMass);
      if (score > bestScore) {
        bestScore = score;
        returnToBest = state.snapshot();
      } else if (fit < bestScore) {
        // Fewer clusters would fit worse still, and the score's other terms only lower it.
        break;
      }
    }
    returnToBest.run();
    return bestScore;
  }

  /** The best state that any chain's search has found. */
  static final class Leader {
    /** A state that scores this much less holds under a hundredth of the posterior. */
    private static final double PLAUSIBLE_GAP = 5;

    private double score = Double.NEGATIVE_INFINITY;
    private double[] draw = new double[0];

    synchronized void offer(double offered, PartitionState state) {
      // Chains finish in any order, which must not break a tie.
      if (offered > score || (offered == score && Arrays.compare(state.toArray(), draw) > 0)) {
        score = offered;
        draw = state.toArray();
      }
    }

    /** Once all have searched, moves a chain here unless its own state rivals this one. */
    synchronized void lead(double own, PartitionState state) {
      if (own < score - PLAUSIBLE_GAP) {
        state.read(DoubleBuffer.wrap(draw));
      }
    }
  }

  private double logPredictive() {
    return priorOnly ? 0 : Arrays.stream(leftOut.get()).sum();
  }

  private double logWeight() {
    clustering.prior().refresh();
    evidence.refresh();
    return clustering.logWeightNearby() + EXCESS_PER_CLUSTER * copy.partition.count();
  }
}
