package spatlatent.partitions;

import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.mcmc.Move;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Proposes to each site the cluster of one nearby site. For additive scores that takes two
 * evaluations, and a rejection has nothing to undo, so it moves more sites in a second than {@link
 * SiteMoves} do. It neither opens nor closes a cluster.
 */
public final class MetropolisSiteMoves {
  private final Partition partition;
  private final ClusterScore prior;
  private final ClusterScore likelihood;

  public MetropolisSiteMoves(Clustering clustering) {
    partition = clustering.partition();
    prior = clustering.prior();
    likelihood = clustering.likelihood();
  }

  /** No site may be among its own nearby sites, and no latent values may move with the labels. */
  public Move sweep(int[][] nearby, Rng rng) {
    int proposed = 0;
    int accepted = 0;
    for (int site = 0; site < nearby.length; site++) {
      Workers.stopIfCancelled();
      int[] others = nearby[site];
      if (others.length > 0) {
        int offered = partition.label(others[(int) (rng.uniform() * others.length)]);
        if (offered != partition.label(site)) {
          proposed++;
          accepted += propose(site, offered, others, rng) ? 1 : 0;
        }
      }
    }
    Work.add(8.0 * nearby.length + 70.0 * proposed);
    return new Move(proposed, accepted, 0);
  }

  private boolean propose(int site, int offered, int[] others, Rng rng) {
    int own = partition.label(site);
    int waysBack = 0;
    int waysThere = 0;
    for (int other : others) {
      // The sign bit counts a match without a branch, which would be hard to predict.
      waysBack += ((partition.label(other) ^ own) - 1) >>> 31;
      waysThere += ((partition.label(other) ^ offered) - 1) >>> 31;
    }
    if (waysBack == 0) {
      return false;
    }
    double logRatio =
        prior.logRatioOfMove(site, own, offered) + likelihood.logRatioOfMove(site, own, offered);
    if (waysBack * Tabulated.exp(logRatio) > waysThere * rng.uniform()) {
      partition.remove(site);
      partition.add(site, offered);
      prior.moved(site, own, offered);
      likelihood.moved(site, own, offered);
      return true;
    }
    return false;
  }
}
