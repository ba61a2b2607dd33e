package spatlatent.allocation;

import java.util.List;
import spatlatent.design.SamplingWeights;
import spatlatent.math.Rng;
import spatlatent.mcmc.Model;

/**
 * A model whose rows fall into components, as a {@link SparseMixture} needs it.
 *
 * @param <C> its kind of chain
 */
public interface FiniteMixture<C extends ComponentChain<C>> extends Model<C> {
  /** Returns the same model with a fixed number of components, and ordinary weights. */
  Model<C> withComponents(int components);

  /** Makes a chain whose tuned steps move only its first components. */
  C newChain(int leading, Rng rng);

  /** Returns how many parameters BIC charges one component for. */
  int parametersPerComponent();

  SamplingWeights samplingWeights();

  @Override
  default boolean align(List<C> chains, C leader, boolean sparingly) {
    return ComponentChain.align(chains, leader, sparingly);
  }
}
