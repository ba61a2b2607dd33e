package spatlatent.allocation;

import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;

import java.util.Arrays;
import java.util.List;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Model;

/**
 * Dirichlet weights on more components than are needed, whose small concentration empties the
 * others. A {@link SparseMixture} samples it.
 *
 * <p>Malsiner-Walli, Fruhwirth-Schnatter and Grun (2016), "Model-based clustering based on sparse
 * finite Gaussian mixtures", Statistics and Computing 26, 303-324.
 */
final class SparseAllocation extends DirichletAllocation {
  /** A spare component holds no more than this many rows, nor one in this many of them all. */
  private static final double MOST_SPARE_ROWS = 20;

  private static final double ROWS_PER_SPARE_ROW = 50;

  SparseAllocation(DirichletPrior prior) {
    super(prior);
  }

  @Override
  public Entry withoutLabels(MixingSteps steps, LiveMixture mixture) {
    var spares = new SpareSteps(prior, steps, mixture);
    return group(
            kernel(
                "vacant components",
                "all of those that hold no row, from their prior",
                () -> spares::renew),
            kernel(
                "founding",
                "a small component's share, to or from next to nothing",
                () -> spares::foundOrEmpty),
            kernel(
                    "small components",
                    "the spare components, while any holds a row",
                    spares::trajectories)
                .when(steps.leading() < steps.weights().prior().components(), "some to spare"))
        .when(true, "sparse components");
  }

  @Override
  public boolean hasSpares() {
    return true;
  }

  @Override
  public boolean isSpare(double[] sizes, int component) {
    return sizes[component]
        <= Math.min(MOST_SPARE_ROWS, Vectors.sum(sizes, 0, sizes.length) / ROWS_PER_SPARE_ROW);
  }

  /** Declares the number of components that have a row. */
  @Override
  public List<ParameterBlock> summaries(double[] sizes) {
    Values count =
        Values.derived(
            () -> new double[] {(double) Arrays.stream(sizes).filter(size -> size > 0).count()});
    return List.of(new ParameterBlock("n_components", Role.MAIN, Axes.NONE, count));
  }

  @Override
  public Allocation withoutSpares() {
    return new DirichletAllocation(new DirichletPrior(1, prior.covariateMeans(), prior.slopes()));
  }

  @Override
  public <C extends ComponentChain<C>> Model<?> samplerOf(FiniteMixture<C> mixture) {
    return new SparseMixture<>(mixture, this);
  }
}
