package spatlatent.partitions;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.graph.AreaGraph;
import spatlatent.math.Rng;
import spatlatent.threads.Work;

/**
 * A rooted spanning tree of each piece of a graph, in which every cluster of a partition is a
 * subtree. An edge of the tree is cut if its ends lie in different clusters.
 *
 * <p>It is drawn uniformly among such trees, by the loop-erased random walks of Wilson (1996),
 * "Generating random spanning trees more quickly than the cover time", Proceedings of the 28th ACM
 * Symposium on Theory of Computing: first between the clusters, and then within each.
 */
public final class SpanningForest {
  /** The parent of a root. */
  static final int NONE = -1;

  /** Each site's neighbours lie in {@link #neighbours} from its start up to the next site's. */
  final int[] starts;

  final int[] neighbours;
  final int[] parents;
  final Partition partition;

  private final AreaGraph graph;
  private final int[] owners;
  private final boolean[] attached;

  // The places in the list of neighbours that lead out of each cluster, by its rank.
  private final int[] exitStarts;
  private final int[] exits;

  /** Takes the graph of the partition's sites. */
  public SpanningForest(AreaGraph graph, Partition partition) {
    this.graph = graph;
    this.partition = partition;
    int sites = graph.areas();
    starts = new int[sites + 1];
    IntStream.range(0, sites)
        .forEach(site -> starts[site + 1] = starts[site] + graph.neighbours(site).length);
    neighbours =
        IntStream.range(0, sites).flatMap(site -> Arrays.stream(graph.neighbours(site))).toArray();
    owners = new int[neighbours.length];
    IntStream.range(0, sites)
        .forEach(site -> Arrays.fill(owners, starts[site], starts[site + 1], site));
    parents = new int[sites];
    attached = new boolean[sites];
    exitStarts = new int[sites + 2];
    exits = new int[neighbours.length];
  }

  /** Returns the number of edges in the trees. */
  public int edges() {
    return parents.length - graph.pieces();
  }

  /** Returns the number of those that are cut. */
  public int cuts() {
    return partition.count() - graph.pieces();
  }

  boolean isCut(int site) {
    return parents[site] != NONE && partition.label(parents[site]) != partition.label(site);
  }

  /** Tells whether a site has just one edge in its tree. */
  public boolean isLeaf(int site) {
    int degree = parents[site] == NONE ? 0 : 1;
    for (int at = starts[site]; at < starts[site + 1]; at++) {
      degree += parents[neighbours[at]] == site ? 1 : 0;
    }
    return degree == 1;
  }

  /** Draws the trees and their roots, given the partition. Each cluster must be connected. */
  public void draw(Rng rng) {
    Work.add(100.0 * partition.sites());
    Arrays.fill(attached, false);
    boolean[] joined = new boolean[partition.count()];
    for (int root : drawRoots(rng)) {
      parents[root] = NONE;
      attached[root] = true;
      joined[rankOf(root)] = true;
    }
    joinClusters(joined, rng);
    for (int first = 0; first < parents.length; first++) {
      int label = partition.label(first);
      for (int site = first; !attached[site]; ) {
        int next = neighbours[pick(starts[site], starts[site + 1], rng)];
        parents[site] = next;
        site = partition.label(next) == label ? next : site;
      }
      for (int site = first; !attached[site]; site = parents[site]) {
        attached[site] = true;
      }
    }
  }

  private int[] drawRoots(Rng rng) {
    int[] roots = new int[graph.pieces()];
    int[] left = new int[roots.length];
    Arrays.setAll(left, piece -> rng.index(graph.pieceSize(piece)));
    for (int site = 0; site < parents.length; site++) {
      if (left[graph.pieceOf(site)]-- == 0) {
        roots[graph.pieceOf(site)] = site;
      }
    }
    return roots;
  }

  /**
   * Gives each cluster without a root one edge to another, which is then its own subtree's root.
   */
  private void joinClusters(boolean[] joined, Rng rng) {
    listExits();
    int[] taken = new int[joined.length];
    for (int first = 0; first < joined.length; first++) {
      for (int rank = first; !joined[rank]; rank = rankOf(neighbours[taken[rank]])) {
        taken[rank] = exits[pick(exitStarts[rank], exitStarts[rank + 1], rng)];
      }
      for (int rank = first; !joined[rank]; rank = rankOf(neighbours[taken[rank]])) {
        joined[rank] = true;
        parents[owners[taken[rank]]] = neighbours[taken[rank]];
        attached[owners[taken[rank]]] = true;
      }
    }
  }

  private void listExits() {
    int[] found = new int[neighbours.length];
    int count = 0;
    Arrays.fill(exitStarts, 0, partition.count() + 2, 0);
    for (int at = 0; at < neighbours.length; at++) {
      if (partition.label(neighbours[at]) != partition.label(owners[at])) {
        found[count++] = at;
        exitStarts[rankOf(owners[at]) + 2]++;
      }
    }
    for (int rank = 0; rank < partition.count(); rank++) {
      exitStarts[rank + 2] += exitStarts[rank + 1];
    }
    for (int i = 0; i < count; i++) {
      exits[exitStarts[rankOf(owners[found[i]]) + 1]++] = found[i];
    }
  }

  private int rankOf(int site) {
    return partition.rank(partition.label(site));
  }

  private static int pick(int from, int to, Rng rng) {
    return from + (int) (rng.uniform() * (to - from));
  }

  /**
   * Returns the sites in an order that puts each before its parent, and depends on the trees alone.
   */
  int[] leavesFirst() {
    int[] waiting = new int[parents.length];
    for (int parent : parents) {
      if (parent != NONE) {
        waiting[parent]++;
      }
    }
    int[] order = new int[parents.length];
    int count = 0;
    for (int first = 0; first < parents.length; first++) {
      for (int site = first; site != NONE && waiting[site] == 0; site = parents[site]) {
        order[count++] = site;
        waiting[site] = -1;
        if (parents[site] != NONE) {
          waiting[parents[site]]--;
        }
      }
    }
    return order;
  }

  /**
   * Lists a site and its descendants, and returns their number; or stops once it is above the most.
   *
   * @param acrossCuts whether to go on into other clusters
   */
  int listSubtree(int top, boolean acrossCuts, int most, int[] out) {
    out[0] = top;
    int count = 1;
    for (int i = 0; i < count && count <= most; i++) {
      for (int at = starts[out[i]]; at < starts[out[i] + 1]; at++) {
        int other = neighbours[at];
        if (parents[other] == out[i] && (acrossCuts || !isCut(other))) {
          out[count++] = other;
        }
      }
    }
    return count;
  }
}
