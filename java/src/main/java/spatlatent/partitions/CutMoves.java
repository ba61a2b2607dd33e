package spatlatent.partitions;

import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.mcmc.Move;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Splits and merges connected clusters, by cutting and restoring edges of a {@link SpanningForest}.
 * The number of cuts is geometric, and given it they are uniform among the trees' edges, as in Luo,
 * Sang and Mallick (2021), "A Bayesian contiguous partitioning method for learning clustered latent
 * variables", Journal of Machine Learning Research 22.
 */
public final class CutMoves {
  private final Clustering clustering;
  private final Partition partition;
  private final SpanningForest forest;
  private final RegionMinimum minimum;
  private final double[] amounts;
  private final double logRatio;
  private final int[] subtree;
  private double[] sums = new double[0];

  /** Takes the ratio of the prior probabilities of successive numbers of cuts. */
  public CutMoves(
      Clustering clustering, SpanningForest forest, RegionMinimum minimum, double ratio) {
    this.minimum = minimum;
    amounts = new double[clustering.partition().sites()];
    this.clustering = clustering;
    this.forest = forest;
    partition = clustering.partition();
    logRatio = Math.log(ratio);
    subtree = new int[partition.sites()];
  }

  /** Returns the prior log odds that an edge is cut, given how many others are. */
  public double logOdds(int otherCuts) {
    return logRatio + Tabulated.log((otherCuts + 1.0) / (forest.edges() - otherCuts));
  }

  /** Returns the prior log odds that one more edge, to a new site, would be cut. */
  public double logOddsOfNewEdge() {
    int cuts = forest.cuts();
    return logRatio + Tabulated.log((cuts + 1.0) / (forest.edges() + 1 - cuts));
  }

  /**
   * Gives every edge a Gibbs step, from the roots down. Sums over the subtrees make the whole sweep
   * linear in the sites.
   */
  public void sweep(SiteSums scores, Rng rng) {
    Work.add(80.0 * partition.sites());
    int[] order = forest.leavesFirst();
    int[] parents = forest.parents;
    int length = scores.length();
    boolean[] wasCut = sumSubtrees(scores, order);
    // A cluster's sum and score are kept at its top site.
    int[] tops = new int[order.length];
    double[] logScores = new double[order.length];
    double[] other = new double[length];
    int cuts = forest.cuts();
    for (int i = order.length - 1; i >= 0; i--) {
      int site = order[i];
      tops[site] = site;
      logScores[site] = scores.logScore(sums, site * length);
      if (parents[site] == SpanningForest.NONE) {
        continue;
      }
      int top = tops[parents[site]];
      int sign = wasCut[site] ? 1 : -1;
      for (int a = 0; a < length; a++) {
        other[a] = sums[top * length + a] + sign * sums[site * length + a];
      }
      double changed = scores.logScore(other, 0);
      cuts -= wasCut[site] ? 1 : 0;
      double logOdds = logOdds(cuts) + logScores[site] + sign * (logScores[top] - changed);
      boolean cut = rng.uniform() * (1 + Tabulated.exp(-logOdds)) < 1;
      cut &= wasCut[site] || maySplit(amounts[top], amounts[site]);
      if (cut != wasCut[site]) {
        amounts[top] += sign * amounts[site];
        System.arraycopy(other, 0, sums, top * length, length);
        logScores[top] = changed;
      }
      cuts += cut ? 1 : 0;
      tops[site] = cut ? site : top;
      relabel(site, cut, wasCut[site], rng);
    }
  }

  private boolean maySplit(double whole, double part) {
    return minimum.isEnough(part) && minimum.isEnough(whole - part);
  }

  /** Sums over each site and its descendants in its cluster, and returns which edges are cut. */
  private boolean[] sumSubtrees(SiteSums scores, int[] order) {
    int length = scores.length();
    if (sums.length != length * order.length) {
      sums = new double[length * order.length];
    }
    for (int site = 0; site < order.length; site++) {
      scores.write(site, sums, site * length);
      amounts[site] = minimum.amount(site);
    }
    boolean[] cut = new boolean[order.length];
    for (int site : order) {
      Workers.stopIfCancelled();
      cut[site] = forest.isCut(site);
      int parent = forest.parents[site];
      if (!cut[site] && parent != SpanningForest.NONE) {
        amounts[parent] += amounts[site];
        for (int a = 0; a < length; a++) {
          sums[parent * length + a] += sums[site * length + a];
        }
      }
    }
    return cut;
  }

  /** Takes a site whose parent has its final label already. */
  private void relabel(int site, boolean cut, boolean wasCut, Rng rng) {
    int above = partition.label(forest.parents[site]);
    if (cut && !wasCut) {
      int opened = partition.vacant();
      clustering.open(opened, rng);
      clustering.move(site, opened);
    } else if (!cut && partition.label(site) != above) {
      clustering.move(site, above);
    }
  }

  /**
   * Proposes to cut a random edge or to restore a random cut, for scores that are not sums. The
   * part below the edge gets new parameters from their prior, or loses its own.
   */
  public Move birthOrDeath(Rng rng) {
    boolean birth = rng.uniform() < 0.5;
    if (forest.cuts() == (birth ? forest.edges() : 0)) {
      return Move.REJECTED;
    }
    int site;
    do {
      site = rng.index(partition.sites());
    } while (forest.parents[site] == SpanningForest.NONE || forest.isCut(site) == birth);
    int size = forest.listSubtree(site, false, subtree.length, subtree);
    int from = partition.label(site);
    if (birth && !maySplit(minimum.total(from), minimum.amount(subtree, size))) {
      return Move.REJECTED;
    }
    int to = birth ? partition.vacant() : partition.label(forest.parents[site]);
    double before = clustering.logScore(from) + clustering.logScore(to);
    if (birth) {
      clustering.open(to, rng);
    }
    moveSubtree(size, to);
    double gain = clustering.logScore(from) + clustering.logScore(to) - before;
    boolean accepted = gain + (birth ? logRatio : -logRatio) > Math.log(rng.uniform());
    if (!accepted) {
      moveSubtree(size, from);
    }
    return Move.of(accepted);
  }

  private void moveSubtree(int size, int cluster) {
    for (int i = 0; i < size; i++) {
      clustering.move(subtree[i], cluster);
    }
  }
}
