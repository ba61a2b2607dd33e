package spatlatent.partitions;

import spatlatent.math.Rng;
import spatlatent.math.Tabulated;

/**
 * The step of {@link SequentialSplitMerge}, for scores that depend only on sums over a cluster's
 * sites. The number of clusters mixes as fast as splits and mergers are accepted, and such scores
 * allow many more for the same time. The sites are allocated between two drafts, so a rejection has
 * nothing to undo, and most mergers are rejected from the clusters' sums or after a few sites.
 */
final class AdditiveSplitMerge extends SplitMerge {
  /**
   * A split is tried on only one in this many of the pairs that call for it, which multiplies its
   * acceptance ratio, and divides a merger's, by as much. Splits cost more than mergers and most
   * fall a little short, so fewer trials give almost as many moves.
   */
  private static final double PAIRS_PER_SPLIT = 3;

  private static final double LOG_PAIRS_PER_SPLIT = Math.log(PAIRS_PER_SPLIT);

  private final ClusterScore prior;
  private final ClusterScore likelihood;

  /** The first holds the first site of the pair, and the second the second. */
  private final int[] drafts;

  private final double[] scores = new double[ClusterScore.DRAFTS];
  private final double[] priorsWith = new double[ClusterScore.DRAFTS];
  private final double[] likelihoodsWith = new double[ClusterScore.DRAFTS];

  /** Its first elements are the sites that are still to be allocated. */
  private final int[] waiting;

  private final int[] movers;
  private int count;

  AdditiveSplitMerge(Clustering clustering) {
    super(clustering);
    prior = clustering.prior();
    likelihood = clustering.likelihood();
    drafts = new int[] {partition.capacity(), partition.capacity() + 1};
    waiting = new int[partition.sites()];
    movers = new int[partition.sites()];
  }

  @Override
  double split(int first, int second, Rng rng) {
    int kept = partition.label(first);
    double work = 1 + partition.size(kept) / PAIRS_PER_SPLIT;
    if (rng.uniform() * PAIRS_PER_SPLIT >= 1) {
      return work;
    }
    begin(first, second);
    movers[0] = second;
    int moving = 1;
    double logRatio = LOG_PAIRS_PER_SPLIT - clustering.logScore(kept);
    while (count > 0) {
      int site = next(rng);
      double stay = 1 / (1 + Tabulated.exp(logOddsOfSecond(site)));
      int side = rng.uniform() < stay ? 0 : 1;
      logRatio -= Tabulated.log(side == 0 ? stay : 1 - stay);
      allocate(site, side);
      movers[moving] = site;
      moving += side;
    }
    if (logRatio + scores[0] + scores[1] > Tabulated.log(rng.uniform())) {
      int opened = partition.vacant();
      clustering.open(opened, rng);
      for (int i = 0; i < moving; i++) {
        clustering.move(movers[i], opened);
      }
    }
    return work;
  }

  @Override
  double merge(int first, int second, Rng rng) {
    int kept = partition.label(first);
    int absorbed = partition.label(second);
    double margin =
        prior.evaluateMerged(kept, absorbed)
            + likelihood.evaluateMerged(kept, absorbed)
            - (clustering.logScore(kept) + clustering.logScore(absorbed))
            - (LOG_PAIRS_PER_SPLIT + Tabulated.log(rng.uniform()));
    // The reverse split's probability is a product, each factor of which lowers the margin.
    if (!(margin > 0)) {
      return 1;
    }
    begin(first, second);
    int work = 2;
    for (; count > 0 && margin > 0; work++) {
      int site = next(rng);
      int side = partition.label(site) == kept ? 0 : 1;
      margin -= Tabulated.log(1 + Tabulated.exp((1 - 2 * side) * logOddsOfSecond(site)));
      allocate(site, side);
    }
    if (margin > 0) {
      moveAll(partition.copyOfMembers(absorbed), kept);
    }
    return work;
  }

  /** Starts a draft from each site of the pair, and lists the other sites of their clusters. */
  private void begin(int first, int second) {
    for (int side = 0; side < drafts.length; side++) {
      prior.clear(drafts[side]);
      likelihood.clear(drafts[side]);
      prior.include(side == 0 ? first : second, drafts[side]);
      likelihood.include(side == 0 ? first : second, drafts[side]);
      scores[side] = prior.evaluate(drafts[side]) + likelihood.evaluate(drafts[side]);
    }
    count = 0;
    listOthers(partition.label(first), first, second);
    if (partition.label(second) != partition.label(first)) {
      listOthers(partition.label(second), first, second);
    }
  }

  private void listOthers(int cluster, int first, int second) {
    int[] members = partition.members(cluster);
    for (int i = 0; i < partition.size(cluster); i++) {
      if (members[i] != first && members[i] != second) {
        waiting[count++] = members[i];
      }
    }
  }

  /** Takes a random site from those that wait. */
  private int next(Rng rng) {
    int position = (int) (rng.uniform() * count);
    int site = waiting[position];
    waiting[position] = waiting[--count];
    return site;
  }

  private double logOddsOfSecond(int site) {
    prior.evaluateWithEach(site, drafts, drafts.length, priorsWith);
    likelihood.evaluateWithEach(site, drafts, drafts.length, likelihoodsWith);
    return (priorsWith[1] + likelihoodsWith[1] - scores[1])
        - (priorsWith[0] + likelihoodsWith[0] - scores[0]);
  }

  /** Adds the site whose odds were last found to a draft. */
  private void allocate(int site, int side) {
    prior.include(site, drafts[side]);
    likelihood.include(site, drafts[side]);
    scores[side] = priorsWith[side] + likelihoodsWith[side];
  }
}
