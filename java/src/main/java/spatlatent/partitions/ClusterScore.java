package spatlatent.partitions;

import java.util.Arrays;
import java.util.Optional;
import spatlatent.math.Rng;
import spatlatent.threads.Work;

/**
 * A factor of a partition's posterior that is a product over its clusters, such as a cohesion or a
 * marginal likelihood. Subclasses keep each cluster's statistics; this class remembers their
 * scores.
 */
public abstract class ClusterScore {
  /** The number of clusters that a split drafts outside the partition. */
  protected static final int DRAFTS = 2;

  private static final long NO_TRIAL = -1;

  protected final Partition partition;
  private final double[] scores;

  /** For each cluster, the score that it would have with the site last tried in it. */
  private final double[] trialScores;

  /** For each cluster, the site last tried plus the {@link #generation} at that time. */
  private final long[] trials;

  /** The scores of the clusters last offered to a site, with that site. */
  private final double[] offered;

  /** Grows by more than any site's index to invalidate all trial scores at once. */
  private long generation;

  /** The scores that the move last tried would give the cluster it leaves, and the one it joins. */
  private double scoreLeft;

  private double scoreJoined;

  protected ClusterScore(Partition partition) {
    this.partition = partition;
    scores = new double[partition.capacity()];
    trialScores = new double[partition.capacity()];
    offered = new double[partition.capacity()];
    trials = new long[partition.capacity()];
    Arrays.fill(trials, NO_TRIAL);
  }

  /** Returns the log score of a cluster that is in use. */
  protected abstract double evaluate(int cluster);

  /** Returns the log score that a cluster, which may be empty, would have with one more site. */
  protected abstract double evaluateWith(int site, int cluster);

  /**
   * Does {@link #evaluateWith} for several clusters, of which any that is empty has been cleared.
   * Scores that are cheap override it with a tight loop; the others need not evaluate a cluster
   * whose place in {@code out} holds negative infinity.
   */
  protected void evaluateWithEach(int site, int[] clusters, int count, double[] out) {
    for (int i = 0; i < count; i++) {
      if (out[i] != Double.NEGATIVE_INFINITY) {
        out[i] = logScoreWith(site, clusters[i]);
      }
    }
  }

  /**
   * Tells whether a cluster's score depends only on sums over its sites. Such a score implements
   * {@link #evaluateMerged} and {@link #evaluateWithout}, and keeps the sums of {@link #DRAFTS}
   * more clusters, numbered from the partition's capacity on. It must clear, add to and evaluate
   * those without the partition.
   */
  protected boolean isAdditive() {
    return false;
  }

  /** Returns the log score of two clusters as one, if the score is additive. */
  protected double evaluateMerged(int kept, int absorbed) {
    throw new UnsupportedOperationException("only an additive score can merge clusters");
  }

  /** Returns the log score of a cluster less one of its several sites, if the score is additive. */
  protected double evaluateWithout(int site, int cluster) {
    throw new UnsupportedOperationException("only an additive score can leave a site out");
  }

  /** Returns the score as a function of sums over any sites, if it is one. */
  protected Optional<SiteSums> siteSums() {
    return Optional.empty();
  }

  /** Resets an empty cluster's statistics. */
  protected void clear(int cluster) {}

  /** Adds a site to a cluster's statistics. */
  protected void include(int site, int cluster) {}

  /** Takes a site from a cluster's statistics. */
  protected void exclude(int site, int cluster) {}

  /** Updates whatever depends on the model's current parameters. */
  protected void prepare() {}

  /** Draws any parameters of an empty cluster that are not integrated out, from their prior. */
  protected void drawParameters(int cluster, Rng rng) {}

  /** Lets any latent values of a site move with its label, until the next {@link #refresh()}. */
  public void freeLatent(Rng rng) {}

  /**
   * Integrates out any free latent values of a site that is in no cluster, for {@link #logGain}.
   */
  public void integrateLatent(int site) {}

  /**
   * Draws the values that {@link #integrateLatent} integrated out, given the cluster the site is to
   * join.
   */
  public void drawLatent(int site, int cluster, Rng rng) {}

  /** Recomputes everything, after a change that did not pass through this object. */
  public final void refresh() {
    Work.add(12.0 * partition.sites());
    prepare();
    forgetTrials();
    for (int rank = 0; rank < partition.count(); rank++) {
      refresh(partition.cluster(rank));
    }
  }

  /** Recomputes one cluster, after its own parameters changed. */
  public final void refresh(int cluster) {
    clear(cluster);
    int[] members = partition.members(cluster);
    for (int i = 0; i < partition.size(cluster); i++) {
      include(members[i], cluster);
    }
    scores[cluster] = Double.NaN;
    trials[cluster] = NO_TRIAL;
  }

  public final double logScore(int cluster) {
    if (partition.size(cluster) == 0) {
      return 0;
    }
    if (Double.isNaN(scores[cluster])) {
      scores[cluster] = evaluate(cluster);
    }
    return scores[cluster];
  }

  /** Returns the sum of the clusters' log scores. */
  public final double logScore() {
    double sum = 0;
    for (int rank = 0; rank < partition.count(); rank++) {
      sum += logScore(partition.cluster(rank));
    }
    return sum;
  }

  /** Returns the change in log score if a site that is in no cluster joined this one. */
  public final double logGain(int site, int cluster) {
    return logScoreWith(site, cluster) - logScore(cluster);
  }

  private double logScoreWith(int site, int cluster) {
    if (trials[cluster] != generation + site) {
      trialScores[cluster] = evaluateWith(site, cluster);
      trials[cluster] = generation + site;
    }
    return trialScores[cluster];
  }

  /** Adds {@link #logGain} to the log weight of each of several clusters. */
  public final void addLogGains(int site, int[] clusters, int count, double[] logWeights) {
    for (int i = 0; i < count; i++) {
      offered[i] = logWeights[i];
      if (partition.size(clusters[i]) == 0) {
        clear(clusters[i]);
      }
    }
    evaluateWithEach(site, clusters, count, offered);
    for (int i = 0; i < count; i++) {
      logWeights[i] += offered[i] - logScore(clusters[i]);
    }
  }

  /** Keeps the score that {@link #addLogGains} found for one option, which the site will join. */
  final void choose(int site, int cluster, int option) {
    trialScores[cluster] = offered[option];
    trials[cluster] = generation + site;
  }

  /**
   * Returns the change in an additive score if a site that is not alone moved to a cluster in use.
   */
  final double logRatioOfMove(int site, int from, int to) {
    scoreLeft = evaluateWithout(site, from);
    scoreJoined = evaluateWith(site, to);
    return (scoreLeft + scoreJoined) - (logScore(from) + logScore(to));
  }

  /** Takes up the move that {@link #logRatioOfMove} last tried. */
  final void moved(int site, int from, int to) {
    exclude(site, from);
    include(site, to);
    scores[from] = scoreLeft;
    scores[to] = scoreJoined;
    trials[from] = NO_TRIAL;
    trials[to] = NO_TRIAL;
  }

  /** Forgets the gains computed so far, after a change to what a site contributes. */
  protected final void forgetTrials() {
    generation += Integer.MAX_VALUE;
  }

  final void open(int cluster, Rng rng) {
    drawParameters(cluster, rng);
    trials[cluster] = NO_TRIAL;
  }

  final void added(int site, int cluster) {
    scores[cluster] = trials[cluster] == generation + site ? trialScores[cluster] : Double.NaN;
    trials[cluster] = NO_TRIAL;
    if (partition.size(cluster) == 1) {
      clear(cluster);
    }
    include(site, cluster);
  }

  final void removed(int site, int cluster) {
    trialScores[cluster] = scores[cluster];
    trials[cluster] = Double.isNaN(scores[cluster]) ? NO_TRIAL : generation + site;
    scores[cluster] = Double.NaN;
    exclude(site, cluster);
  }

  /** Tells whether a cluster with one more site would have a positive score. */
  public boolean allows(int site, int cluster) {
    return true;
  }

  /** Returns a score of 1 for every cluster. */
  public static ClusterScore flat(Partition partition) {
    return new ClusterScore(partition) {
      @Override
      protected double evaluate(int cluster) {
        return 0;
      }

      @Override
      protected double evaluateWith(int site, int cluster) {
        return 0;
      }

      @Override
      protected void evaluateWithEach(int site, int[] clusters, int count, double[] out) {
        Arrays.fill(out, 0, count, 0);
      }

      @Override
      protected boolean isAdditive() {
        return true;
      }

      @Override
      protected double evaluateMerged(int kept, int absorbed) {
        return 0;
      }

      @Override
      protected double evaluateWithout(int site, int cluster) {
        return 0;
      }

      @Override
      protected Optional<SiteSums> siteSums() {
        return Optional.of(SiteSums.NONE);
      }
    };
  }
}
