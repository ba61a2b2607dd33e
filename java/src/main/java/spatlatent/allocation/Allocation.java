package spatlatent.allocation;

import java.util.List;
import spatlatent.latent.FieldLikelihood.Block;
import spatlatent.layout.ParameterBlock;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Model;

/**
 * A kind of prior on the coefficients of a mixture's log odds, with all that depends on the kind:
 * its draws, its entries in a plan, and whether components may be spare. Each component after the
 * first has coefficients, and any effects of areas or groups are added to every kind alike.
 */
public interface Allocation {
  /** Reads "coefficientMean" and "coefficientPrecision", and any "concentration" of a Dirichlet. */
  static Allocation from(NamedArrays arrays, boolean sparse) {
    NormalPrior normal = NormalPrior.from(arrays, "coefficient");
    if (!arrays.has("concentration")) {
      return new LogitAllocation(normal);
    }
    var dirichlet = DirichletPrior.from(arrays, normal);
    return sparse ? new SparseAllocation(dirichlet) : new DirichletAllocation(dirichlet);
  }

  /** Returns one component's prior if that is normal, and otherwise a stand-in for proposals. */
  NormalPrior normalPrior();

  /** Returns the log prior of all the components' coefficients, and adds its gradient. */
  double logPrior(List<Block> coefficients);

  /** Overwrites all the components' coefficients with a draw from the prior. */
  void drawPrior(List<double[]> coefficients, Rng rng);

  /** Tells whether {@link #normalPrior} is the prior itself. */
  default boolean isNormal() {
    return false;
  }

  /** Tells whether, without effects, it is a prior on one vector of shares. */
  default boolean isConstant() {
    return false;
  }

  /** Lists its own steps given the labels, whose live sizes these are. */
  default Entry givenLabels(MixingSteps steps, double[] sizes) {
    return Entry.group();
  }

  /** Lists its own steps for where none may condition on the labels. */
  default Entry withoutLabels(MixingSteps steps, LiveMixture mixture) {
    return Entry.group();
  }

  /** Tells whether the data are meant to leave some components empty. */
  default boolean hasSpares() {
    return false;
  }

  /** Tells whether a component is small enough to be one that comes and goes. */
  default boolean isSpare(double[] sizes, int component) {
    return false;
  }

  /** Declares what a draw reports of the components' live sizes. */
  default List<ParameterBlock> summaries(double[] sizes) {
    return List.of();
  }

  /** Returns the prior of a fixed number of components, which favours no empty one. */
  default Allocation withoutSpares() {
    return this;
  }

  /** Returns the model that samples a mixture under it. */
  default <C extends ComponentChain<C>> Model<?> samplerOf(FiniteMixture<C> mixture) {
    return mixture;
  }
}
