package spatlatent.cluster;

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
}
