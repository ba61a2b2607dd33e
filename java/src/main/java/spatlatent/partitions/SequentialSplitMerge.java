package spatlatent.partitions;

import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.threads.Workers;

/**
 * The sequentially allocated split-merge step, for any scores. To split a cluster, the pair of
 * sites are put apart and its other sites choose between them in a random order. See Dahl (2003),
 * "An improved merge-split sampler for conjugate Dirichlet process mixture models", technical
 * report, Department of Statistics, University of Wisconsin-Madison.
 */
final class SequentialSplitMerge extends SplitMerge {
  private final int[] others;
  private final int[] origins;
  private int count;

  SequentialSplitMerge(Clustering clustering) {
    super(clustering);
    others = new int[partition.sites()];
    origins = new int[partition.sites()];
  }

  @Override
  double split(int first, int second, Rng rng) {
    count = 0;
    int kept = partition.label(first);
    int opened = partition.vacant();
    double before = clustering.logScore(kept);
    listOthers(kept, first, second);
    removeAndShuffleOthers(rng);
    clustering.open(opened, rng);
    clustering.move(second, opened);
    double logProposal = 0;
    for (int i = 0; i < count; i++) {
      Workers.stopIfCancelled();
      double odds = Tabulated.exp(logOdds(others[i], opened, kept));
      double stay = 1 / (1 + odds);
      boolean stays = rng.uniform() < stay;
      logProposal += Tabulated.log(stays ? stay : 1 - stay);
      clustering.add(others[i], stays ? kept : opened);
    }
    double after = clustering.logScore(kept) + clustering.logScore(opened);
    if (!(after - before - logProposal > Math.log(rng.uniform()))) {
      moveAll(partition.copyOfMembers(opened), kept);
    }
    return count + 2;
  }

  @Override
  double merge(int first, int second, Rng rng) {
    count = 0;
    int kept = partition.label(first);
    int absorbed = partition.label(second);
    int[] movers = partition.copyOfMembers(absorbed);
    double margin = mergingGain(movers, kept, absorbed) - Math.log(rng.uniform());
    // The reverse split's probability is at most 1, so it can only lower the margin.
    if (!(margin > 0)) {
      return 2;
    }
    listOthers(kept, first, second);
    listOthers(absorbed, first, second);
    removeAndShuffleOthers(rng);
    for (int i = 0; i < count; i++) {
      int origin = origins[others[i]];
      if (margin > 0) {
        margin -=
            Tabulated.log(1 + Tabulated.exp(logOdds(others[i], kept + absorbed - origin, origin)));
      }
      clustering.add(others[i], origin);
    }
    if (margin > 0) {
      moveAll(movers, kept);
    }
    return count + 2;
  }

  /** Returns the change in log score from a merger, and leaves the clusters as they were. */
  private double mergingGain(int[] movers, int kept, int absorbed) {
    double before = clustering.logScore(kept) + clustering.logScore(absorbed);
    int moved = 0;
    while (moved < movers.length && clustering.prior().allows(movers[moved], kept)) {
      clustering.move(movers[moved++], kept);
    }
    double after = moved == movers.length ? clustering.logScore(kept) : Double.NEGATIVE_INFINITY;
    while (moved > 0) {
      clustering.move(movers[--moved], absorbed);
    }
    return after - before;
  }

  private double logOdds(int site, int cluster, int rival) {
    return clustering.logGain(site, cluster) - clustering.logGain(site, rival);
  }

  private void listOthers(int cluster, int first, int second) {
    int[] members = partition.members(cluster);
    for (int i = 0; i < partition.size(cluster); i++) {
      if (members[i] != first && members[i] != second) {
        others[count++] = members[i];
        origins[members[i]] = cluster;
      }
    }
  }

  private void removeAndShuffleOthers(Rng rng) {
    for (int i = count - 1; i >= 0; i--) {
      clustering.remove(others[i]);
    }
    rng.shuffle(others, count);
  }
}
