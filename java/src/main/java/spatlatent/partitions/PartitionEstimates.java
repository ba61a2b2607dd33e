package spatlatent.partitions;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import spatlatent.math.Table;
import spatlatent.threads.Workers;

/**
 * Point estimates from a sample of partitions, whose labels cannot be averaged. Each minimises a
 * posterior expected loss, computed from contingency tables so that no site-by-site matrix is
 * needed.
 *
 * <p>The squared error is that of Dahl (2006), "Model-based clustering for expression data via a
 * Dirichlet process mixture model", in Bayesian Inference for Gene Expression and Proteomics. The
 * variation of information follows Wade and Ghahramani (2018), "Bayesian cluster analysis: point
 * estimation and credible balls", Bayesian Analysis 13.
 */
public final class PartitionEstimates {
  /** Bounds the time of the greedy search, which otherwise ends when a pass moves no site. */
  private static final int MOST_PASSES = 20;

  /**
   * A smaller fall in the loss is rounding error, and must not move a site between tied clusters.
   */
  private static final double LEAST_IMPROVEMENT = 1e-9;

  /** Indexed by draw and site. */
  private final int[][] labels;

  /** Indexed by draw, cluster and member. */
  private final int[][][] clusters;

  private final int sites;
  private final int[] counts;

  /** Takes draws of labels counted from 0, each a column. */
  public PartitionEstimates(Table draws) {
    sites = draws.rows();
    labels = new int[draws.columns()][sites];
    for (int draw = 0; draw < labels.length; draw++) {
      for (int site = 0; site < sites; site++) {
        labels[draw][site] = (int) draws.get(site, draw);
      }
    }
    clusters = Arrays.stream(labels).map(PartitionEstimates::membersOf).toArray(int[][][]::new);
    counts =
        new int
            [Math.max(sites, Arrays.stream(clusters).mapToInt(c -> c.length).max().orElse(0)) + 2];
  }

  private static int[][] membersOf(int[] labels) {
    int[] sizes = new int[Arrays.stream(labels).max().orElseThrow() + 1];
    Arrays.stream(labels).forEach(label -> sizes[label]++);
    int[][] members = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    for (int site = 0; site < labels.length; site++) {
      members[labels[site]][--sizes[labels[site]]] = site;
    }
    return members;
  }

  /** Returns the draw nearest to the co-clustering probabilities in squared error. */
  public int[] leastSquares() {
    return labels[bestDraw(tabulate(size -> (double) size * size))].clone();
  }

  /**
   * Returns a partition of low expected variation of information: the best draw, improved by moving
   * single sites, or else one cluster.
   */
  public int[] leastVariationOfInformation() {
    double[] terms = tabulate(size -> size == 0 ? 0 : size * Math.log(size));
    var estimate = new Partition(sites, counts.length - 1);
    int[] start = labels[bestDraw(terms)];
    IntStream.range(0, sites).forEach(site -> estimate.add(site, start[site]));
    int passes = 0;
    while (passes < MOST_PASSES && improve(estimate, terms)) {
      passes++;
    }
    int[] improved = IntStream.range(0, sites).map(estimate::label).toArray();
    return loss(improved, terms) <= loss(new int[sites], terms) ? improved : new int[sites];
  }

  /**
   * Returns, by cluster of an estimate and site, the share of draws in which the site's cluster has
   * more of its sites in that cluster of the estimate than in any other.
   */
  public double[] memberships(int[] estimate) {
    double[] shares = new double[sites * membersOf(estimate).length];
    for (int[][] draw : clusters) {
      for (int[] members : draw) {
        int best = 0;
        for (int site : members) {
          best = ++counts[estimate[site]] > counts[best] ? estimate[site] : best;
        }
        for (int site : members) {
          counts[estimate[site]] = 0;
          shares[best * sites + site] += 1.0 / clusters.length;
        }
      }
    }
    return shares;
  }

  private double[] tabulate(IntToDoubleFunction term) {
    return IntStream.rangeClosed(0, sites).mapToDouble(term).toArray();
  }

  // Returns the draw of least total loss against the others. Either loss between two partitions
  // sums a function of size over the clusters of both, less twice its sum over their intersections.
  private int bestDraw(double[] terms) {
    double[] losses = new double[labels.length];
    int best = 0;
    for (int one = 0; one < labels.length; one++) {
      Workers.stopIfCancelled();
      losses[one] += (labels.length - 2) * sumOverIntersections(clusters[one], labels[one], terms);
      for (int other = one + 1; other < labels.length; other++) {
        double shared = 2 * sumOverIntersections(clusters[one], labels[other], terms);
        losses[one] -= shared;
        losses[other] -= shared;
      }
      best = losses[one] < losses[best] ? one : best;
    }
    return best;
  }

  /** Returns the total loss against the draws, up to a constant. */
  private double loss(int[] estimate, double[] terms) {
    double sum = labels.length * sumOverIntersections(membersOf(estimate), estimate, terms);
    for (int[][] draw : clusters) {
      sum -= 2 * sumOverIntersections(draw, estimate, terms);
    }
    return sum;
  }

  private double sumOverIntersections(int[][] one, int[] other, double[] terms) {
    double sum = 0;
    for (int[] members : one) {
      for (int site : members) {
        counts[other[site]]++;
      }
      for (int site : members) {
        sum += terms[counts[other[site]]];
        counts[other[site]] = 0;
      }
    }
    return sum;
  }

  /** Moves each site to the cluster that lowers the loss most, and tells whether any moved. */
  private boolean improve(Partition estimate, double[] terms) {
    boolean moved = false;
    double[] costs = new double[estimate.capacity()];
    for (int site = 0; site < sites; site++) {
      Workers.stopIfCancelled();
      int own = estimate.label(site);
      estimate.remove(site);
      costs[estimate.vacant()] = 0;
      for (int cluster : estimate.clusters()) {
        costs[cluster] =
            labels.length * (terms[estimate.size(cluster) + 1] - terms[estimate.size(cluster)]);
      }
      for (int draw = 0; draw < labels.length; draw++) {
        subtractIntersectionTerms(clusters[draw][labels[draw][site]], estimate, terms, costs);
      }
      int best = costs[own] <= 0 ? own : estimate.vacant();
      for (int cluster : estimate.clusters()) {
        best = costs[cluster] < costs[best] - LEAST_IMPROVEMENT ? cluster : best;
      }
      estimate.add(site, best);
      moved |= best != own;
    }
    return moved;
  }

  private void subtractIntersectionTerms(
      int[] companions, Partition estimate, double[] terms, double[] costs) {
    for (int other : companions) {
      counts[estimate.label(other) + 1]++;
    }
    counts[0] = 0;
    for (int other : companions) {
      int shared = counts[estimate.label(other) + 1];
      if (shared > 0) {
        costs[estimate.label(other)] -= 2 * (terms[shared + 1] - terms[shared]);
        counts[estimate.label(other) + 1] = 0;
      }
    }
  }
}
