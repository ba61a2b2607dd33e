package spatlatent.partitions;

import java.util.Arrays;
import spatlatent.math.Rng;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Steps for single sites, each among a new cluster and the clusters of a few other sites. Those
 * sites are chosen without regard to the partition, so a step is exact as long as the site stays
 * put when its own cluster is not among theirs. Offering every cluster would make a sweep's cost
 * grow with their number. New clusters are handled as in {@link Clustering#prepareOption}.
 */
public final class SiteMoves {
  /**
   * At the start a site chooses among all clusters, unless there are more than this and it is slow.
   */
  private static final int FEW_CLUSTERS = 1000;

  /**
   * How often a site that is not alone is offered a new cluster. Most such offers are declined, so
   * making fewer saves time. The new cluster's weight is divided by this rate, which keeps the step
   * exact and opens clusters about as often as if it were always offered.
   */
  private static final double NEW_CLUSTER_RATE = 0.25;

  /** The same where other moves do the rest, and the offer costs a whole step. */
  private static final double SPARING_RATE = 0.1;

  private final Clustering clustering;
  private final Partition partition;

  private final int[] options;

  /** For each cluster, counted from {@link Partition#NONE}, the last listing that met it. */
  private final long[] met;

  private long listing;
  private int count;

  public SiteMoves(Clustering clustering) {
    this.clustering = clustering;

    partition = clustering.partition();
    options = new int[partition.capacity()];
    met = new long[partition.capacity() + 1];
  }

  /**
   * Updates every site. Its options are the clusters of its nearby sites and of one random site.
   */
  public void sweep(int[][] nearby, Rng rng) {
    sweep(nearby, NEW_CLUSTER_RATE, true, rng);
  }

  /** Updates only the sites that are alone, and the few that are offered a new cluster. */
  public void openAndClose(int[][] nearby, Rng rng) {
    sweep(nearby, SPARING_RATE, false, rng);
  }

  private void sweep(int[][] nearby, double newClusterRate, boolean everySite, Rng rng) {
    Work.add(partition.sites() * (everySite ? 250.0 : 30));
    double logBonus = -Math.log(newClusterRate);
    for (int site = 0; site < partition.sites(); site++) {
      Workers.stopIfCancelled();
      int own = partition.label(site);
      boolean alone = partition.size(own) == 1;
      boolean mayOpen = alone || rng.uniform() < newClusterRate;
      boolean offered = (everySite || mayOpen) && gatherOptions(site, nearby[site], own, rng);
      if (alone || (offered && (mayOpen || count > 1))) {
        clustering.remove(site);
        place(site, own, mayOpen ? logBonus : Double.NEGATIVE_INFINITY, rng);
      }
    }
  }

  /**
   * Places the sites that are in no cluster: the first few open clusters, and the rest choose in
   * turn.
   */
  public void initialise(int founders, int[][] nearby, Rng rng) {
    int[] order =
        Arrays.stream(rng.permutation(partition.sites()))
            .filter(site -> partition.label(site) == Partition.NONE)
            .toArray();
    for (int i = 0; i < order.length; i++) {
      Workers.stopIfCancelled();
      count = 0;
      if (i >= founders && partition.count() <= FEW_CLUSTERS) {
        for (int cluster : partition.clusters()) {
          options[count++] = cluster;
        }
      } else if (i >= founders) {
        gatherOptions(order[i], nearby[order[i]], Partition.NONE, rng);
      }
      place(order[i], Partition.NONE, 0, rng);
    }
  }

  /** Draws a site's cluster, given the log of the factor on a new cluster's weight. */
  private void place(int site, int left, double logNewClusterFactor, Rng rng) {
    if (logNewClusterFactor == Double.NEGATIVE_INFINITY) {
      clustering.drawLabel(site, left, options, count, 0, rng);
      return;
    }
    clustering.prepareOption(partition.vacant(), left, rng);
    options[count++] = partition.vacant();
    clustering.drawLabel(site, left, options, count, logNewClusterFactor, rng);
  }

  /**
   * Lists the distinct clusters of some sites and of a random one, and tells whether the site's own
   * cluster is among them.
   */
  private boolean gatherOptions(int site, int[] others, int own, Rng rng) {
    int randomSite = (int) (rng.uniform() * partition.sites());
    long mark = ++listing;
    met[0] = mark;
    int listed = 0;
    for (int i = randomSite == site ? 0 : -1; i < others.length; i++) {
      int cluster = partition.label(i < 0 ? randomSite : others[i]);
      options[listed] = cluster;
      // The sign bit counts a new cluster without a branch, which would be hard to predict.
      listed += (int) ((met[cluster + 1] - mark) >>> 63);
      met[cluster + 1] = mark;
    }
    count = listed;
    return met[own + 1] == mark;
  }
}
