package spatlatent.model.partition.labels;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.CutMoves;
import spatlatent.partitions.Partition;
import spatlatent.partitions.RegionMinimum;
import spatlatent.partitions.SpanningForest;
import spatlatent.partitions.SubtreeMoves;

/**
 * The prior whose clusters are what is left of a uniform spanning tree once some edges are cut. See
 * Teixeira, Assuncao and Loschi (2019), "Bayesian space-time partitioning by sampling and pruning
 * spanning trees", Journal of Machine Learning Research 20. Each sweep draws the tree anew given
 * the partition, so it is no part of the state.
 */
public final class ContiguousRegions implements LabelSampler {
  /** A start has a region for about this many sites, since merging is easier than splitting. */
  private static final double SITES_PER_STARTING_REGION = 8;

  /** Of the borders between a new point and its nearest site, the rest lead to other neighbours. */
  private static final double UNSEEN_SHARE = 0.5;

  /** Beyond this many, a new region is all but certain, and its odds could overflow. */
  private static final double MOST_BORDERS = 20;

  private final Clustering clustering;
  private final Partition partition;
  private final RegionMinimum minimum;
  private final RegionMap map;
  private final SpanningForest forest;
  private final SubtreeMoves subtreeMoves;
  private final CutMoves cutMoves;
  private final Kernel births;
  private double borderRate;

  /** Takes the number of regions that the prior expects of a connected map. */
  ContiguousRegions(ClusterScore likelihood, RegionMinimum minimum, RegionMap map, double regions) {
    clustering = new Clustering(minimum.partition(), minimum, likelihood);
    this.minimum = minimum;
    this.map = map;
    partition = clustering.partition();
    forest = new SpanningForest(map.fitted(), partition);
    subtreeMoves = new SubtreeMoves(clustering, forest, minimum);
    cutMoves = new CutMoves(clustering, forest, minimum, 1 - 1 / regions);
    births = new RegionBirths(partition, cutMoves);
  }

  @Override
  public Clustering clustering() {
    return clustering;
  }

  /** Splits any given cluster into its connected parts, and grows regions over the other sites. */
  @Override
  public void initialise(Rng rng) {
    int[] given = IntStream.range(0, partition.sites()).map(partition::label).toArray();
    IntStream.range(0, given.length)
        .filter(site -> given[site] != Partition.NONE)
        .forEach(clustering::remove);
    int[] order = rng.permutation(given.length);
    Queue<Integer> front = new ArrayDeque<>();
    for (int site : order) {
      if (given[site] == Partition.NONE && rng.uniform() * SITES_PER_STARTING_REGION < 1) {
        found(site, front, rng);
      }
    }
    for (int site : order) {
      grow(front, given);
      if (partition.label(site) == Partition.NONE) {
        found(site, front, rng);
      }
    }
    Arrays.stream(order).forEach(this::mergeIfSmall);
  }

  /** Each piece of the map holds enough, so a small region has a border to merge across. */
  private void mergeIfSmall(int site) {
    for (int other : map.neighbours()[site]) {
      int own = partition.label(site);
      int beyond = partition.label(other);
      if (beyond != own && !minimum.isEnough(minimum.total(own))) {
        Arrays.stream(partition.copyOfMembers(own))
            .forEach(member -> clustering.move(member, beyond));
      }
    }
  }

  private void found(int site, Queue<Integer> front, Rng rng) {
    int cluster = partition.vacant();
    clustering.open(cluster, rng);
    clustering.add(site, cluster);
    front.add(site);
  }

  private void grow(Queue<Integer> front, int[] given) {
    while (!front.isEmpty()) {
      int site = front.remove();
      for (int other : map.neighbours()[site]) {
        if (partition.label(other) == Partition.NONE && given[other] == given[site]) {
          clustering.add(other, partition.label(site));
          front.add(other);
        }
      }
    }
  }

  /** This and the next two steps need the tree from {@link #drawAuxiliary}. */
  public void moveBorders(Rng rng) {
    subtreeMoves.sweep(rng);
  }

  /** Needs a likelihood that is a function of sums over sites. */
  public void drawCuts(Rng rng) {
    cutMoves.sweep(clustering.siteSums().orElseThrow(), rng);
  }

  public Kernel births() {
    return births;
  }

  @Override
  public void drawAuxiliary(Rng rng) {
    forest.draw(rng);
  }

  /**
   * A leaf of the tree may hang from any one neighbour, by an edge that may be cut. A new site
   * becomes such a leaf. A fitted site that is no leaf must stay where it is.
   */
  @Override
  public double logPriorWeight(int site, int left, int cluster) {
    boolean fitted = site < partition.sites();
    if (fitted && (!forest.isLeaf(site) || isNeededBy(left))) {
      return cluster == left ? 0 : Double.NEGATIVE_INFINITY;
    }
    int[] neighbours = map.neighbours()[site];
    if (partition.size(cluster) == 0) {
      if (neighbours.length == 0) {
        return 0;
      }
      if (!minimum.isEnough(fitted ? minimum.amount(site) : 0)) {
        return Double.NEGATIVE_INFINITY;
      }
      return Math.log(neighbours.length)
          + (fitted ? cutMoves.logOdds(forest.cuts()) : logOddsOfNewRegion(site));
    }
    int inside = 0;
    for (int other : neighbours) {
      inside += partition.label(other) == cluster ? 1 : 0;
    }
    return Math.log(inside);
  }

  /** Tells whether the region that a site has just left is too small without it. */
  private boolean isNeededBy(int left) {
    return partition.size(left) > 0 && !minimum.isEnough(minimum.total(left));
  }

  /** A point that is far from all samples is more likely to lie beyond a border that none shows. */
  private double logOddsOfNewRegion(int site) {
    double gap = map.points().map(all -> all.distance(site, map.neighbours()[site][0])).orElse(0.0);
    double borders = Math.min(MOST_BORDERS, UNSEEN_SHARE * borderRate * gap);
    return Math.max(cutMoves.logOddsOfNewEdge(), Math.log(Math.expm1(borders)));
  }

  @Override
  public void expectNewSites() {
    borderRate = map.points().map(all -> BorderRate.of(partition, map.fitted(), all)).orElse(0.0);
  }
}
