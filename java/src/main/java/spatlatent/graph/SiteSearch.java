package spatlatent.graph;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.threads.Workers;

/**
 * Finds a site's nearest neighbours within a growing subset of the sites, as the ordering of a
 * nearest-neighbour process needs. It scans outwards along the x axis until no nearer site is
 * possible. See Friedman, Baskett and Shustek (1975), "An algorithm for finding nearest neighbors",
 * IEEE Transactions on Computers C-24.
 */
public final class SiteSearch {
  private final Sites sites;
  private final int[] byPosition;
  private final int[] ranks;
  private final BitSet included = new BitSet();

  /** Begins with no site included. */
  public SiteSearch(Sites sites) {
    this.sites = sites;
    byPosition =
        IntStream.range(0, sites.count())
            .boxed()
            .sorted(
                Comparator.<Integer>comparingDouble(site -> sites.x()[site])
                    .thenComparingDouble(site -> sites.y()[site]))
            .mapToInt(Integer::intValue)
            .toArray();
    ranks = new int[byPosition.length];
    for (int rank = 0; rank < ranks.length; rank++) {
      ranks[byPosition[rank]] = rank;
    }
  }

  /** Begins with the first sites included. */
  public static SiteSearch among(Sites sites, int count) {
    var search = new SiteSearch(sites);
    IntStream.range(0, count).forEach(search::include);
    return search;
  }

  /** Returns all the sites in a pseudo-random order that depends on their positions alone. */
  public int[] scattered() {
    int[] order = Arrays.copyOf(byPosition, byPosition.length);
    new Rng(0, 0).shuffle(order, order.length);
    return order;
  }

  public void include(int site) {
    included.set(ranks[site]);
  }

  /** Returns the included sites nearest to a site, other than itself, in no particular order. */
  public int[] nearest(int site, int most) {
    Workers.stopIfCancelled();
    var nearest =
        new PriorityQueue<Integer>(
            Comparator.comparingDouble(other -> -sites.distance(site, other)));
    scan(site, true, most, nearest);
    scan(site, false, most, nearest);
    return nearest.stream().mapToInt(Integer::intValue).toArray();
  }

  private void scan(int site, boolean rightwards, int most, PriorityQueue<Integer> nearest) {
    double searchRadius = searchRadius(site, most, nearest);
    for (int rank = next(ranks[site], rightwards); rank >= 0; rank = next(rank, rightwards)) {
      int other = byPosition[rank];
      if (Math.abs(sites.x()[other] - sites.x()[site]) > searchRadius) {
        return;
      }
      if (sites.distance(site, other) < searchRadius) {
        nearest.add(other);
        if (nearest.size() > most) {
          nearest.remove();
        }
        searchRadius = searchRadius(site, most, nearest);
      }
    }
  }

  private int next(int rank, boolean rightwards) {
    return rightwards ? included.nextSetBit(rank + 1) : included.previousSetBit(rank - 1);
  }

  private double searchRadius(int site, int most, PriorityQueue<Integer> nearest) {
    return nearest.size() < most
        ? Double.POSITIVE_INFINITY
        : sites.distance(site, nearest.element());
  }
}
