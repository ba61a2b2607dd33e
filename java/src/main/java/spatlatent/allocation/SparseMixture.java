package spatlatent.allocation;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import spatlatent.layout.Axes;
import spatlatent.layout.Layout;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.StartingValues;
import spatlatent.layout.Values;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.Model;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Tunable;

/**
 * A deliberately overfitted mixture, whose small Dirichlet concentration empties the components
 * that the data do not need. It adds to a model's own chains a start, and a choice of the leading
 * components that Hamiltonian steps move. The spare ones come and go too fast for a metric, and are
 * left to steps given the labels.
 *
 * <p>Malsiner-Walli, Fruhwirth-Schnatter and Grun (2016), "Model-based clustering based on sparse
 * finite Gaussian mixtures", Statistics and Computing 26, 303-324.
 *
 * @param <C> the model's kind of chain
 */
public final class SparseMixture<C extends ComponentChain<C>>
    implements Model<SparseMixture.Sparse<C>> {
  /** A trial needs only a rough log likelihood, so its warm-up is this many short rounds. */
  private static final int TRIAL_ROUNDS = 3;

  private static final int TRIAL_ITERATIONS = 12;

  /** A spare component holds no more than this many rows, nor one in this many of them all. */
  private static final double MOST_SPARE_ROWS = 20;

  private static final double ROWS_PER_SPARE_ROW = 50;

  /**
   * A finite mixture that can be sparse.
   *
   * @param <C> its kind of chain
   */
  public interface Family<C extends ComponentChain<C>> extends Model<C> {
    /** Returns the same model with a fixed number of components, and ordinary weights. */
    Model<C> withComponents(int components);

    /** Makes a chain whose Hamiltonian steps move only its first components. */
    C newChain(int leading, Rng rng);

    /** Returns BIC's charge for one component, on the scale of the log likelihood. */
    double componentCost();

    @Override
    default boolean align(List<C> chains, C leader, boolean sparingly) {
      return ComponentChain.align(chains, leader, sparingly);
    }
  }

  private final Family<C> family;

  public SparseMixture(Family<C> family) {
    this.family = family;
  }

  /** Tells whether a component is too large to be one that comes and goes. */
  public static boolean isEstablished(double[] sizes, int component) {
    return sizes[component]
        > Math.min(MOST_SPARE_ROWS, Vectors.sum(sizes, 0, sizes.length) / ROWS_PER_SPARE_ROW);
  }

  /** Declares the number of components that have a row, given their live sizes. */
  public static ParameterBlock numberInUse(double[] sizes) {
    return new ParameterBlock(
        "n_components",
        Role.MAIN,
        Axes.NONE,
        Values.derived(
            () -> new double[] {(double) Arrays.stream(sizes).filter(size -> size > 0).count()}));
  }

  @Override
  public Layout layout() {
    return family.layout();
  }

  @Override
  public Sparse<C> newChain(Rng rng) {
    return new Sparse<>(family, rng);
  }

  @Override
  public boolean align(List<Sparse<C>> chains, Sparse<C> leader, boolean sparingly) {
    return family.align(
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
  public static final class Sparse<C extends ComponentChain<C>> implements Chain {
    private final Family<C> family;
    private final Rng rng;
    private int leading = 1;
    private C inner;

    private Sparse(Family<C> family, Rng rng) {
      this.family = family;
      this.rng = rng;
      inner = family.newChain(leading, rng);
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
        if (reached < highest + family.componentCost() / 2) {
          break;
        }
        best = trial;
        highest = reached;
      }
      return best;
    }

    private C trialChain(int components) {
      Model<C> model = family.withComponents(components);
      C chain = model.newChain(rng);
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
      return IntStream.range(0, sizes.length).filter(k -> isEstablished(sizes, k)).toArray();
    }

    private void setLeading(int... members) {
      int wanted = 1 + Arrays.stream(members).max().orElse(0);
      if (wanted != leading) {
        DoubleBuffer draw = DoubleBuffer.allocate(family.width());
        inner.write(draw);
        leading = wanted;
        inner = family.newChain(leading, rng);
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
      return inner.logLikelihood() - family.componentCost() * established().length;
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
      inner = family.newChain(leading, rng);
      inner.restore(in);
    }
  }
}
