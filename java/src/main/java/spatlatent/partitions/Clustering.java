package spatlatent.partitions;

import java.util.Optional;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;

/** A partition with its prior and its likelihood, kept in step as its sites move. */
public final class Clustering {
  private final Partition partition;
  private final ClusterScore prior;
  private final ClusterScore likelihood;
  private final double[] weights;

  public Clustering(Partition partition, ClusterScore prior, ClusterScore likelihood) {
    this.partition = partition;
    this.prior = prior;
    this.likelihood = likelihood;
    weights = new double[partition.capacity()];
  }

  public Partition partition() {
    return partition;
  }

  public ClusterScore prior() {
    return prior;
  }

  public ClusterScore likelihood() {
    return likelihood;
  }

  /** Tells whether both scores are {@link ClusterScore#isAdditive}. */
  public boolean isAdditive() {
    return prior.isAdditive() && likelihood.isAdditive();
  }

  /** See {@link ClusterScore#siteSums}. These are the likelihood's. */
  public Optional<SiteSums> siteSums() {
    return likelihood.siteSums();
  }

  public void add(int site, int cluster) {
    partition.add(site, cluster);
    prior.added(site, cluster);
    likelihood.added(site, cluster);
  }

  public void remove(int site) {
    int cluster = partition.label(site);
    partition.remove(site);
    prior.removed(site, cluster);
    likelihood.removed(site, cluster);
  }

  public void move(int site, int cluster) {
    remove(site);
    add(site, cluster);
  }

  /** Gives an empty cluster new parameters from their prior. */
  public void open(int cluster, Rng rng) {
    likelihood.open(cluster, rng);
  }

  public double logScore(int cluster) {
    return prior.logScore(cluster) + likelihood.logScore(cluster);
  }

  public double logGain(int site, int cluster) {
    double gain = prior.logGain(site, cluster);
    return gain == Double.NEGATIVE_INFINITY ? gain : gain + likelihood.logGain(site, cluster);
  }

  /**
   * Estimates the log of the total weight of the partitions that resemble this one. That is its
   * score less its log probability among them, for which the product of each site's probability
   * given all others stands in. The likelihood's part of those products is left out, so add the log
   * density of each site's outcomes given all others.
   */
  public double logWeightNearby() {
    double sum = prior.logScore() + likelihood.logScore();
    for (int site = 0; site < partition.sites(); site++) {
      int own = partition.label(site);
      remove(site);
      double[] gains = new double[partition.count() + 1];
      for (int rank = 0; rank < gains.length; rank++) {
        gains[rank] =
            prior.logGain(
                site, rank < partition.count() ? partition.cluster(rank) : partition.vacant());
      }
      sum += Vectors.logSumExp(gains) - logGain(site, own);
      add(site, own);
    }
    return sum;
  }

  /**
   * Returns the change in log score if the first few sites, which are in no cluster, joined one.
   */
  double logGain(int[] sites, int count, int cluster) {
    double before = logScore(cluster);
    for (int i = 0; i < count - 1; i++) {
      add(sites[i], cluster);
    }
    double after = logScore(cluster) + logGain(sites[count - 1], cluster);
    for (int i = count - 2; i >= 0; i--) {
      remove(sites[i]);
    }
    return after - before;
  }

  /**
   * Readies a cluster as an option for a site. An empty one gets new parameters from their prior,
   * unless the site has just left it: discarding those would change the posterior. This is
   * algorithm 8 of Neal (2000), "Markov chain sampling methods for Dirichlet process mixture
   * models", Journal of Computational and Graphical Statistics 9.
   */
  public void prepareOption(int cluster, int left, Rng rng) {
    if (cluster != left && partition.size(cluster) == 0) {
      open(cluster, rng);
    }
  }

  /**
   * Puts a site that is in no cluster into one of the options, and keeps its full conditional. A
   * site that left none of them is drawn from it. Any other moves halfway round a circle on which
   * each option has an arc as long as its probability, and so stays put as seldom as can be. See
   * Neal (2024), "Modifying Gibbs sampling to avoid self transitions", arXiv:2403.18054.
   *
   * @param left the cluster that the site left, on which the options' order must not depend
   * @param logBonus the log of a factor on the last option's weight
   */
  public void drawLabel(int site, int left, int[] options, int count, double logBonus, Rng rng) {
    for (int i = 0; i < count - 1; i++) {
      weights[i] = 0;
    }
    weights[count - 1] = logBonus;
    drawLabel(site, left, options, count, rng);
  }

  /** The same, given the log of a factor on each option's weight. */
  void drawLabel(int site, int left, int[] options, int count, double[] logFactors, Rng rng) {
    System.arraycopy(logFactors, 0, weights, 0, count);
    drawLabel(site, left, options, count, rng);
  }

  private void drawLabel(int site, int left, int[] options, int count, Rng rng) {
    likelihood.integrateLatent(site);
    int own = -1;
    for (int i = 0; i < count; i++) {
      own = options[i] == left ? i : own;
    }
    prior.addLogGains(site, options, count, weights);
    likelihood.addLogGains(site, options, count, weights);

    double total = accumulateWeights(count);
    double from = own > 0 ? weights[own - 1] : 0;
    double level = from + rng.uniform() * ((own < 0 ? total : weights[own]) - from);
    level += (level < 0.5 * total ? 0.5 : -0.5) * total;
    int option = 0;
    for (int i = 0; i < count - 1; i++) {
      option += (weights[i] <= level && weights[i] < total) ? 1 : 0;
    }
    int chosen = options[option];
    prior.choose(site, chosen, option);
    likelihood.choose(site, chosen, option);
    likelihood.drawLatent(site, chosen, rng);
    add(site, chosen);
  }

  /** Replaces the log weights with running sums of the weights, and returns their total. */
  private double accumulateWeights(int count) {
    double largest = weights[0];
    for (int i = 1; i < count; i++) {
      largest = Math.max(largest, weights[i]);
    }
    if (!Double.isFinite(largest)) {
      throw new NumericalException("the largest of some log weights is " + largest);
    }
    double total = 0;
    for (int i = 0; i < count; i++) {
      total += Tabulated.exp(weights[i] - largest);
      weights[i] = total;
    }
    return total;
  }
}
