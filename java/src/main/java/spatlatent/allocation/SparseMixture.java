package spatlatent.allocation;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import spatlatent.design.SamplingWeights;
import spatlatent.layout.Layout;
import spatlatent.layout.StartingValues;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.Model;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Tunable;

/**
 * The sampler of a mixture under a {@link SparseAllocation}. It adds to a model's own chains a
 * start, and a choice of the leading components that the tuned steps move. The spare ones come and
 * go too fast for a metric, and are left to steps given the labels, or else to {@link SpareSteps}.
 *
 * @param <C> the model's kind of chain
 */
final class SparseMixture<C extends ComponentChain<C>> implements Model<SparseMixture.Sparse<C>> {
  /** A trial needs only a rough log likelihood, so its warm-up is this many short rounds. */
  private static final int TRIAL_ROUNDS = 3;

  private static final int TRIAL_ITERATIONS = 12;

  private final FiniteMixture<C> mixture;
  private final Allocation allocation;

  /** BIC's charge for one component, on the scale of the log likelihood. */
  private final double componentCost;

  SparseMixture(FiniteMixture<C> mixture, Allocation allocation) {
    this.mixture = mixture;
    this.allocation = allocation;
    // Unequal weights multiply what a needless component gains by chance, and leave fewer rows'
    // worth.
    SamplingWeights weights = mixture.samplingWeights();
    componentCost =
        0.5
            * mixture.parametersPerComponent()
            * weights.varianceFactor()
            * Math.log(weights.effectiveRows());
  }

  @Override
  public Layout layout() {
    return mixture.layout();
  }

  @Override
  public Sparse<C> newChain(Rng rng) {
    return new Sparse<>(this, rng);
  }

  @Override
  public boolean align(List<Sparse<C>> chains, Sparse<C> leader, boolean sparingly) {
    return mixture.align(
        chains.stream().map(chain -> chain.inner).toList(), leader.inner, sparingly);
  }

  /** A group that is shared between two components can stay so for thousands of iterations. */
  @Override
  public boolean lags(Sparse<C> chain, Sparse<C> leader) {
    return chain.established().length > leader.established().length;
  }

  /**
   * One chain, whose inner chain is made anew whenever warm-up changes which components lead.
   *
   * @param <C> the inner chain's kind
   */
  static final class Sparse<C extends ComponentChain<C>> implements Chain {
    private final SparseMixture<C> model;
    private final FiniteMixture<C> mixture;
    private final Rng rng;
    private int leading = 1;
    private C inner;

    private Sparse(SparseMixture<C> model, Rng rng) {
      this.model = model;
      mixture = model.mixture;
      this.rng = rng;
      inner = mixture.newChain(leading, rng);
    }

    @Override
    public Layout layout() {
      return inner.layout();
    }

    @Override
    public void start(StartingValues given) {
      if (given.isEmpty()) {
        inner.takeLeading(searchSizes());
      } else {
        inner.start(given);
      }
      setLeading(established());
    }

    /**
     * Adds components while each repays half of BIC's charge. That errs on the side of too many,
     * since a chain empties a large component far more readily than it founds one.
     */
    private C searchSizes() {
      C best = trialChain(1);
      double highest = meanLogLikelihood(best);
      for (int components = 2; components <= inner.sizes().length; components++) {
        C trial = trialChain(components);
        double reached = meanLogLikelihood(trial);
        if (reached < highest + model.componentCost / 2) {
          break;
        }
        best = trial;
        highest = reached;
      }
      return best;
    }

    private C trialChain(int components) {
      C chain = mixture.withComponents(components).newChain(rng);
      chain.search().best().adopt().run();
      return chain;
    }

    /** Warms a chain up briefly, and returns its mean over the last round. */
    private static double meanLogLikelihood(ComponentChain<?> chain) {
      double sum = 0;
      for (int round = 1; round <= TRIAL_ROUNDS; round++) {
        chain.beginTuning();
        for (int i = 0; i < TRIAL_ITERATIONS; i++) {
          chain.step();
          sum += round == TRIAL_ROUNDS ? chain.logLikelihood() : 0;
        }
        chain.endTuning();
      }
      return sum / TRIAL_ITERATIONS;
    }

    private int[] established() {
      double[] sizes = inner.sizes();
      return IntStream.range(0, sizes.length)
          .filter(k -> !model.allocation.isSpare(sizes, k))
          .toArray();
    }

    private void setLeading(int... members) {
      int wanted = 1 + Arrays.stream(members).max().orElse(0);
      if (wanted != leading) {
        DoubleBuffer draw = DoubleBuffer.allocate(mixture.width());
        inner.write(draw);
        leading = wanted;
        inner = mixture.newChain(leading, rng);
        inner.read(draw.flip());
      }
    }

    @Override
    public Plan plan() {
      return inner.plan();
    }

    @Override
    public void step() {
      inner.step();
    }

    @Override
    public void write(DoubleBuffer draw) {
      inner.write(draw);
    }

    @Override
    public void refresh() {
      inner.refresh();
    }

    /**
     * A model's own score leaves out constants that differ with the number of leading components.
     */
    @Override
    public double modeScore() {
      return inner.logLikelihood() - model.componentCost * established().length;
    }

    @Override
    public void describeMode(DoubleConsumer out) {
      inner.describeMode(out);
    }

    @Override
    public void forEachPart(BiConsumer<String, Tunable> action) {
      action.accept("inner", inner);
    }

    @Override
    public void beginTuning() {
      setLeading(established());
      inner.beginTuning();
    }

    @Override
    public void save(NamedArrays out) {
      out.put("leading", leading);
      inner.save(out);
    }

    @Override
    public void restore(NamedArrays in) {
      leading = (int) in.scalar("leading");
      inner = mixture.newChain(leading, rng);
      inner.restore(in);
    }
  }
}
