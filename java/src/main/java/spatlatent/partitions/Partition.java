package spatlatent.partitions;

import java.util.Arrays;

/** A division of sites into numbered clusters, changed one site at a time in constant time. */
public final class Partition {
  /** The label of a site that is in no cluster. */
  public static final int NONE = -1;

  private final int[] labels;
  private final int[] positions;
  private final int[][] members;
  private final int[] sizes;

  /** Every cluster's number, those in use first. */
  private final int[] order;

  private final int[] ranks;
  private int count;

  /** Begins with no site in a cluster. Clusters are numbered from 0 to capacity - 1. */
  public Partition(int sites, int capacity) {
    labels = new int[sites];
    positions = new int[sites];
    members = new int[capacity][];
    Arrays.fill(members, new int[0]);
    sizes = new int[capacity];
    order = new int[capacity];
    ranks = new int[capacity];
    clear();
  }

  /** Takes every site out, and forgets the order in which clusters were used. */
  public void clear() {
    Arrays.fill(labels, NONE);
    Arrays.fill(sizes, 0);
    for (int cluster = 0; cluster < order.length; cluster++) {
      order[cluster] = cluster;
      ranks[cluster] = cluster;
    }
    count = 0;
  }

  public int sites() {
    return labels.length;
  }

  public int capacity() {
    return sizes.length;
  }

  /** Returns the number of clusters in use. */
  public int count() {
    return count;
  }

  /** Returns one of the clusters in use, for a rank below {@link #count}. */
  public int cluster(int rank) {
    return order[rank];
  }

  /** Undoes {@link #cluster}. */
  public int rank(int cluster) {
    return ranks[cluster];
  }

  /** Returns a copy of the clusters in use. */
  public int[] clusters() {
    return Arrays.copyOf(order, count);
  }

  /** Returns an empty cluster: the one that was emptied last, if it still is. */
  public int vacant() {
    return order[count];
  }

  public int label(int site) {
    return labels[site];
  }

  /** Returns where a site is among its cluster's members, or was until it left. */
  public int position(int site) {
    return positions[site];
  }

  public int size(int cluster) {
    return sizes[cluster];
  }

  /** Returns the live array whose first {@link #size} elements are a cluster's sites. */
  public int[] members(int cluster) {
    return members[cluster];
  }

  public int[] copyOfMembers(int cluster) {
    return Arrays.copyOf(members[cluster], sizes[cluster]);
  }

  public void add(int site, int cluster) {
    int position = sizes[cluster]++;
    if (position == 0) {
      moveToRank(cluster, count++);
    }
    if (position == members[cluster].length) {
      members[cluster] = Arrays.copyOf(members[cluster], 2 * position + 2);
    }
    members[cluster][position] = site;
    positions[site] = position;
    labels[site] = cluster;
  }

  /** Takes a site from its cluster, whose last member fills the gap. */
  public void remove(int site) {
    int cluster = labels[site];
    int last = members[cluster][--sizes[cluster]];
    members[cluster][positions[site]] = last;
    positions[last] = positions[site];
    labels[site] = NONE;
    if (sizes[cluster] == 0) {
      moveToRank(cluster, --count);
    }
  }

  private void moveToRank(int cluster, int rank) {
    int displaced = order[rank];
    order[ranks[cluster]] = displaced;
    ranks[displaced] = ranks[cluster];
    order[rank] = cluster;
    ranks[cluster] = rank;
  }
}
