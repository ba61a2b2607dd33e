package spatlatent.partitions;

import java.util.Arrays;
import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Moves the borders of connected clusters. Each site on a border gets a Gibbs step for its parent
 * in the {@link SpanningForest}, among the neighbours that are not its descendants. The part of its
 * cluster that hangs from it then joins the new parent's cluster. The number of cuts stays as it
 * is, so only the likelihood weighs the choice.
 */
public final class SubtreeMoves {
  /** Larger subtrees are costly to weigh, and seldom fit another cluster as a whole. */
  private static final int LARGEST_SUBTREE = 16;

  private final Clustering clustering;
  private final Partition partition;
  private final SpanningForest forest;
  private final RegionMinimum minimum;
  private final int[] subtree;
  private final boolean[] inside;

  // The clusters on offer, and how many of the site's neighbours are in each.
  private final int[] options;
  private final double[] weights;
  private int count;

  public SubtreeMoves(Clustering clustering, SpanningForest forest, RegionMinimum minimum) {
    this.minimum = minimum;
    this.clustering = clustering;
    this.forest = forest;
    partition = clustering.partition();
    subtree = new int[partition.sites()];
    inside = new boolean[partition.sites()];
    options = new int[partition.capacity()];
    weights = new double[partition.capacity()];
  }

  public void sweep(Rng rng) {
    Work.add(100.0 * partition.sites());
    for (int site = 0; site < partition.sites(); site++) {
      Workers.stopIfCancelled();
      if (isOnBorder(site) && forest.parents[site] != SpanningForest.NONE && !forest.isCut(site)) {
        int size = forest.listSubtree(site, true, LARGEST_SUBTREE, subtree);
        if (size <= LARGEST_SUBTREE) {
          mark(size, true);
          int[] parents = outsideNeighbours(site);
          mark(size, false);
          regraft(site, parents, rng);
        }
      }
    }
  }

  private boolean isOnBorder(int site) {
    for (int at = forest.starts[site]; at < forest.starts[site + 1]; at++) {
      if (partition.label(forest.neighbours[at]) != partition.label(site)) {
        return true;
      }
    }
    return false;
  }

  private void mark(int size, boolean value) {
    for (int i = 0; i < size; i++) {
      inside[subtree[i]] = value;
    }
  }

  /** Returns the possible parents, and lists their clusters. */
  private int[] outsideNeighbours(int site) {
    int[] parents = new int[forest.starts[site + 1] - forest.starts[site]];
    int found = 0;
    count = 0;
    for (int at = forest.starts[site]; at < forest.starts[site + 1]; at++) {
      int other = forest.neighbours[at];
      if (!inside[other]) {
        parents[found++] = other;
        options[count] = partition.label(other);
        weights[count] = 0;
        int option = 0;
        while (options[option] != options[count]) {
          option++;
        }
        weights[option]++;
        count += option == count ? 1 : 0;
      }
    }
    return Arrays.copyOf(parents, found);
  }

  private void regraft(int site, int[] parents, Rng rng) {
    if (count < 2) {
      return;
    }
    for (int i = 0; i < count; i++) {
      weights[i] = Tabulated.log(weights[i]);
    }
    int size = forest.listSubtree(site, false, LARGEST_SUBTREE, subtree);
    if (!minimum.isEnough(minimum.total(partition.label(site)) - minimum.amount(subtree, size))) {
      return;
    }
    if (size == 1) {
      int own = partition.label(site);
      clustering.remove(site);
      clustering.drawLabel(site, own, options, count, weights, rng);
    } else {
      drawCluster(size, rng);
    }
    do {
      forest.parents[site] = parents[rng.index(parents.length)];
    } while (forest.isCut(site));
  }

  private void drawCluster(int size, Rng rng) {
    for (int i = 0; i < size; i++) {
      clustering.remove(subtree[i]);
    }
    for (int option = 0; option < count; option++) {
      weights[option] += clustering.logGain(subtree, size, options[option]);
    }
    int chosen = options[rng.categoryOfLogs(weights, count)];
    for (int i = 0; i < size; i++) {
      clustering.add(subtree[i], chosen);
    }
  }
}
