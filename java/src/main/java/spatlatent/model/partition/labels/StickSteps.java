package spatlatent.model.partition.labels;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import spatlatent.graph.Sites;
import spatlatent.math.LogProduct;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.Sticks;
import spatlatent.partitions.Partition;
import spatlatent.threads.Work;

/**
 * Updates the sticks of {@link StickBreaking} given the labels, by Metropolis and slice steps,
 * since the kernels leave nothing conjugate. Shares are beta(1, mass), knots are uniform in the
 * sites' bounding box, the bandwidth is uniform in its range, and a learned mass is standard
 * exponential.
 */
public final class StickSteps {
  /**
   * Keeps shares off 0 and 1, where their logs are infinite, and allows for rounding at a bound.
   */
  private static final double EDGE = 1e-12;

  /** Proposals per stick: one from the prior, for an empty stick, and then random walks. */
  private static final int PROPOSALS = 3;

  /** A random walk's step is this over the root of the cluster's size, as its posterior narrows. */
  private static final double WALK_SCALE = 1.5;

  /** A share's step in logits, relative to that: one trial tells its logit to no better than 2. */
  private static final double LOGIT_STEP = 2;

  /**
   * A knot's step is relative to half the bandwidth, since its sites lie within about a bandwidth.
   */
  private static final double KNOT_STEP_DIVISOR = 2;

  /**
   * Over the root of the number of sites, a few posterior standard deviations of the log bandwidth.
   */
  private static final double BANDWIDTH_SLICE_WIDTH = 4;

  private final PartitionState state;
  private final Sticks sticks;
  private final Partition partition;
  private final Sites sites;
  private final double fixedMass;
  private final double[] box;
  private final double[] bandwidths;

  /** Reads any "mass", the "box" (left, right, bottom, top) and the "bandwidthRange". */
  public StickSteps(PartitionState state, NamedArrays constants) {
    this.state = state;
    sticks = state.sticks;
    partition = state.partition;
    sites = state.data.locations;
    fixedMass = state.learnsMass ? Double.NaN : constants.scalar("mass");
    box = constants.get("box");
    bandwidths = constants.get("bandwidthRange");
  }

  private double mass() {
    return state.learnsMass ? Math.exp(state.logMass) : fixedMass;
  }

  void drawFromPrior(Rng rng) {
    if (state.learnsMass) {
      state.logMass = Math.log(rng.chiSquared(2) / 2);
    }
    sticks.bandwidth = bandwidths[1] - (bandwidths[1] - bandwidths[0]) * rng.uniform();
    for (int stick = 0; stick < sticks.count(); stick++) {
      drawStick(stick, rng);
    }
  }

  private void drawStick(int stick, Rng rng) {
    sticks.shares[stick] =
        Math.max(EDGE, Math.min(1 - EDGE, 1 - Math.pow(rng.uniform(), 1 / mass())));
    sticks.knotX[stick] = rng.uniform(box[0], box[1]);
    sticks.knotY[stick] = rng.uniform(box[2], box[3]);
  }

  public Move updateSticks(Rng rng) {
    Work.add(30.0 * partition.sites() * sticks.count());
    Move total = Move.NONE;
    for (int position = 0; position < sticks.count(); position++) {
      total = total.plus(updateStick(position, rng));
    }
    return total;
  }

  public Move updateOrder(Rng rng) {
    Move total = Move.NONE;
    for (int position = 0; position < sticks.count() - 1; position++) {
      total = total.plus(swapWithNext(position, rng));
    }
    return total;
  }

  /** Proposes a fresh stick from the prior, and then nearby ones. */
  private Move updateStick(int position, Rng rng) {
    int stick = sticks.order[position];
    double current = logLikelihood(position);
    int accepted = 0;
    for (int attempt = 0; attempt < PROPOSALS; attempt++) {
      double share = sticks.shares[stick];
      double x = sticks.knotX[stick];
      double y = sticks.knotY[stick];
      double logPriorRatio = 0;
      if (attempt == 0) {
        drawStick(stick, rng);
      } else {
        logPriorRatio = randomWalk(stick, rng);
      }
      double proposed = Double.isFinite(logPriorRatio) ? logLikelihood(position) : Double.NaN;
      if (proposed + logPriorRatio - current > Math.log(rng.uniform())) {
        current = proposed;
        accepted++;
      } else {
        sticks.shares[stick] = share;
        sticks.knotX[stick] = x;
        sticks.knotY[stick] = y;
      }
    }
    return new Move(PROPOSALS, accepted, 0);
  }

  /** Takes a random step sized to the stick's cluster, and returns the log ratio of the priors. */
  private double randomWalk(int stick, Rng rng) {
    double size = WALK_SCALE / Math.sqrt(partition.size(stick) + 1.0);
    double old = sticks.shares[stick];
    double share = 1 / (1 + (1 / old - 1) * Math.exp(LOGIT_STEP * size * rng.normal()));
    sticks.shares[stick] = share;
    sticks.knotX[stick] +=
        size * Math.min(sticks.bandwidth, box[1] - box[0]) * rng.normal() / KNOT_STEP_DIVISOR;
    sticks.knotY[stick] +=
        size * Math.min(sticks.bandwidth, box[3] - box[2]) * rng.normal() / KNOT_STEP_DIVISOR;
    boolean inside =
        !isAtEdge(old)
            && within(share, EDGE, 1 - EDGE)
            && within(sticks.knotX[stick], box[0], box[1])
            && within(sticks.knotY[stick], box[2], box[3]);
    return inside
        ? Math.log(share / old) + mass() * Math.log((1 - share) / (1 - old))
        : Double.NEGATIVE_INFINITY;
  }

  /** Such a share stands for all that lie nearer to 1, so no walk leads to it or from it. */
  private static boolean isAtEdge(double share) {
    return share >= 1 - EDGE;
  }

  /** Given the shares the mass is gamma, as is the rate of some censored exponential times. */
  public void updateMass(Rng rng) {
    double shape = 1;
    double rate = 1;
    for (double share : sticks.shares) {
      shape += isAtEdge(share) ? 0 : 1;
      rate -= Math.log1p(-share);
    }
    state.logMass = Math.log(rng.chiSquared(2 * shape) / (2 * rate));
  }

  private static boolean within(double value, double lower, double upper) {
    return value >= lower && value <= upper;
  }

  /**
   * Proposes that two consecutive sticks exchange their positions in the order, and keep their
   * clusters.
   */
  public Move swapWithNext(int position, Rng rng) {
    double before = swappedTerms(position);
    swap(position);
    boolean accepted = swappedTerms(position) - before > Math.log(rng.uniform());
    if (!accepted) {
      swap(position);
    }
    return Move.of(accepted);
  }

  private double swappedTerms(int position) {
    return position + 2 == sticks.count()
        ? logLikelihood(position)
        : logPassedOver(sticks.order[position], sticks.order[position + 1]);
  }

  private void swap(int position) {
    int stick = sticks.order[position];
    sticks.order[position] = sticks.order[position + 1];
    sticks.order[position + 1] = stick;
  }

  public void updateBandwidth(Rng rng) {
    DoubleUnaryOperator logDensity =
        logBandwidth -> {
          sticks.bandwidth = Math.exp(logBandwidth);
          return within(sticks.bandwidth, bandwidths[0], bandwidths[1] * (1 + EDGE))
              ? logBandwidth
                  + IntStream.range(0, sticks.count()).mapToDouble(this::logLikelihood).sum()
              : Double.NEGATIVE_INFINITY;
        };
    double width = BANDWIDTH_SLICE_WIDTH / Math.sqrt(partition.sites());
    sticks.bandwidth =
        Math.exp(SliceSampler.step(logDensity, Math.log(sticks.bandwidth), width, rng));
  }

  /**
   * Returns the log probability that the stick at a position takes its own sites and none of the
   * later sticks'.
   */
  private double logLikelihood(int position) {
    if (position == sticks.count() - 1) {
      return 0;
    }
    int stick = sticks.order[position];
    double sum = partition.size(stick) * Math.log(sticks.shares[stick]);
    for (int i = 0; i < partition.size(stick); i++) {
      sum += sticks.logKernel(stick, sites, partition.members(stick)[i]);
    }
    for (int later = position + 1; later < sticks.count(); later++) {
      sum += logPassedOver(stick, sticks.order[later]);
    }
    return sum;
  }

  /** Returns the log probability that a stick passes over all of a cluster's sites. */
  private double logPassedOver(int stick, int cluster) {
    var product = new LogProduct();
    for (int i = 0; i < partition.size(cluster); i++) {
      double kernel = Math.exp(sticks.logKernel(stick, sites, partition.members(cluster)[i]));
      product.times(1 - sticks.shares[stick] * kernel);
    }
    return product.log();
  }
}
