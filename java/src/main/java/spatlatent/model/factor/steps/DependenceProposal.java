package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;

/**
 * An independence proposal for one factor's spatial logit. Factors can trade places, so warm-up
 * learns the mean and deviation of each rank of the logits, and a factor is offered the rank that
 * the others leave vacant. That is a good local move, and also the way back from a minor mode. A
 * share of the proposals is uniform over the strong dependences, which is the way there. The chains
 * pool their normals, since one may have ended its warm-up in a minor mode.
 */
final class DependenceProposal implements Tunable {
  private static final double UNIFORM_SHARE = 0.35;

  /** A proposal that is too narrow would stick in the tails. */
  private static final double WIDENING = 1.3;

  /** Fewer states than this say little of a deviation. */
  private static final int FEWEST_STATES = 30;

  private final FactorState state;
  private final Factor factor;
  private final int side;

  /** The logits of one chain, by rank. */
  private record Ranks(double[] means, double[] deviations) {}

  private List<Ranks> learned = List.of();
  private RunningMoments ranked = new RunningMoments();

  DependenceProposal(FactorPrior prior, FactorState state, Factor factor) {
    this.state = state;
    this.factor = factor;
    side = DependenceStep.smoothSide(prior);
  }

  boolean isLearned() {
    return !learned.isEmpty();
  }

  /** Adds the state to what this round of warm-up learns from. */
  void observe() {
    ranked.observe(sortedLogits(state.factors().stream()));
  }

  double draw(Rng rng) {
    if (rng.uniform() < UNIFORM_SHARE) {
      return side * rng.uniform(DependenceStep.NEAREST_JUMP, DependenceStep.FURTHEST_JUMP);
    }
    Ranks ranks = learned.get(rng.index(learned.size()));
    int rank = vacantRank(ranks.means);
    return ranks.means[rank] + ranks.deviations[rank] * rng.normal();
  }

  double logDensity(double logit) {
    double normal = 0;
    for (Ranks ranks : learned) {
      int rank = vacantRank(ranks.means);
      double z = (logit - ranks.means[rank]) / ranks.deviations[rank];
      normal += Math.exp(-0.5 * z * z) / (Math.sqrt(2 * Math.PI) * ranks.deviations[rank]);
    }
    double uniform =
        DependenceStep.isStrong(side * logit)
            ? 1 / (DependenceStep.FURTHEST_JUMP - DependenceStep.NEAREST_JUMP)
            : 0;
    return Math.log((1 - UNIFORM_SHARE) * normal / learned.size() + UNIFORM_SHARE * uniform);
  }

  /** Returns the rank without which the means lie nearest to the other factors' logits. */
  private int vacantRank(double[] means) {
    double[] others = sortedLogits(state.factors().stream().filter(other -> !other.equals(factor)));
    double[] distances = new double[means.length];
    for (int vacant = 0; vacant < means.length; vacant++) {
      for (int i = 0; i < others.length; i++) {
        distances[vacant] += Math.abs(others[i] - means[i < vacant ? i : i + 1]);
      }
    }
    return Vectors.order(distances)[0];
  }

  private static double[] sortedLogits(Stream<Factor> factors) {
    return factors.mapToDouble(own -> own.logit()[0]).sorted().toArray();
  }

  @Override
  public void beginTuning() {
    ranked = new RunningMoments();
  }

  @Override
  public void endTuning() {
    double[] variances = ranked.variances();
    if (ranked.count() >= FEWEST_STATES && Arrays.stream(variances).allMatch(own -> own > 0)) {
      double[] deviations =
          Arrays.stream(variances).map(own -> WIDENING * Math.sqrt(own)).toArray();
      learned = List.of(new Ranks(ranked.means(), deviations));
    }
  }

  /** A chain that has pooled already lists the same normals again. */
  @Override
  public void pool(List<? extends Tunable> counterparts) {
    learned =
        counterparts.stream()
            .flatMap(other -> ((DependenceProposal) other).learned.stream())
            .distinct()
            .toList();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    for (int i = 0; i < learned.size(); i++) {
      out.put("means" + i, learned.get(i).means.clone());
      out.put("deviations" + i, learned.get(i).deviations.clone());
    }
  }

  /** A chain that was saved without these goes on without the proposal. */
  @Override
  public void restoreTuning(NamedArrays in) {
    learned =
        IntStream.iterate(0, i -> in.has("means" + i), i -> i + 1)
            .mapToObj(i -> new Ranks(in.get("means" + i).clone(), in.get("deviations" + i).clone()))
            .toList();
  }
}
