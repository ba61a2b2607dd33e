package spatlatent.allocation;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.alignment.Assignment;
import spatlatent.mcmc.Chain;

/**
 * A chain of a finite mixture, as a {@link SparseMixture} needs it.
 *
 * @param <C> its own class
 */
public interface ComponentChain<C> extends Chain {
  /** Returns the number of rows that last had each label. */
  double[] sizes();

  double logLikelihood();

  /** Takes the components of a chain that has fewer, and empties its others. */
  void takeLeading(C smaller);

  /** Compares components by the order in which they are reported. */
  Comparator<Integer> reportedOrder();

  /** Returns the rows that each of another chain's components shares with each of this one's. */
  double[][] rowsSharedWith(C other);

  /** Makes its component order[k] component k. */
  void reorder(int[] order);

  /**
   * Numbers the leader's components as they will be reported, and the other chains' to match; see
   * {@link spatlatent.mcmc.Model#align}. The weights' prior depends only on which is the reference,
   * so chains must agree on that before they are kept. The draws' relabelling can do the rest.
   */
  static <C extends ComponentChain<C>> boolean align(List<C> chains, C leader, boolean sparingly) {
    int components = leader.sizes().length;
    Stream<Integer> sorted = IntStream.range(0, components).boxed().sorted(leader.reportedOrder());
    // Of two components, either is as good a reference as the other.
    boolean changed =
        !(sparingly && components == 2)
            && reorder(leader, sorted.mapToInt(Integer::intValue).toArray(), sparingly);
    for (C chain : chains) {
      if (!chain.equals(leader)) {
        changed |= reorder(chain, Assignment.best(chain.rowsSharedWith(leader)), sparingly);
      }
    }
    return changed;
  }

  private static boolean reorder(ComponentChain<?> chain, int[] order, boolean sparingly) {
    boolean needed = sparingly ? order[0] != 0 : !Assignment.isIdentity(order);
    if (needed) {
      chain.reorder(order);
    }
    return needed;
  }
}
