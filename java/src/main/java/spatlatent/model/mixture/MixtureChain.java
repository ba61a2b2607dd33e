package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.Comparator;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import spatlatent.cluster.mixtures.ComponentChain;
import spatlatent.cluster.mixtures.SparseMixture;
import spatlatent.layout.Layout;
import spatlatent.layout.StartingValues;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.TrialStarts;
import spatlatent.mcmc.Tunable;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.model.mixture.steps.MixtureSteps;
import spatlatent.model.mixture.steps.StartSearch;
import spatlatent.regression.JointStep;
import spatlatent.regression.MultivariateField;

/**
 * A chain of the spatial mixture. Gibbs sweeps move the fields' covariances well but crawl when
 * components overlap; a Hamiltonian step with the labels summed out does the opposite. Each
 * iteration has both. Components that are not normal, and rows with unequal weights, have only the
 * second, and one more like it for the fields' covariances.
 */
public final class MixtureChain implements ComponentChain<MixtureChain> {
  /** This many Gibbs sweeps cost about as much as the Hamiltonian step beside them. */
  private static final int SWEEPS = 3;

  /** Large data sets try to change mode less often, so that it costs about this many rows' work. */
  private static final int MODE_CHANGE_ROWS = 10_000;

  /**
   * Where its metric is costly, the Hamiltonian step keeps to that balance in this share of the
   * iterations.
   */
  private static final double COSTLY_METRIC_RATE = 0.25;

  private final MixturePrior prior;
  private final MixtureData data;
  private final StartSearch.LeastSquares pooledFit;
  private final MixtureSteps steps;
  private final MixtureState state;
  private final Rng rng;

  MixtureChain(
      MixturePrior prior,
      MixtureData data,
      StartSearch.LeastSquares pooledFit,
      int leading,
      Rng rng) {
    this.prior = prior;
    this.data = data;
    this.pooledFit = pooledFit;
    this.rng = rng;
    steps = MixtureSteps.of(prior, data, leading);
    state = steps.state();
  }

  @Override
  public Layout layout() {
    return state.layout();
  }

  @Override
  public TrialStarts search() {
    return trials(true);
  }

  private TrialStarts trials(boolean splitRows) {
    // Only normal components have the quick sweeps that a search needs.
    MixtureSteps searching = prior.isNormal() ? steps : MixtureSteps.of(prior.asNormal(), data);
    var search = new StartSearch(searching.prior(), data, searching, rng);
    search.pool(pooledFit);
    Runnable takeUp =
        () -> {
          if (!prior.isNormal()) {
            state.takeLeading(searching.state());
          }
          refresh();
        };
    return splitRows ? search.search(takeUp) : TrialStarts.only(takeUp);
  }

  @Override
  public void start(StartingValues given) {
    // Without coefficients from the user, the components would all start alike.
    trials(!given.has("beta", 0)).best().adopt().run();
    given.applyTo(layout());
    refresh();
    state.fields().forEach(MultivariateField::imposeZeroSum);
    steps.labels().draw(rng);
  }

  @Override
  public void step() {
    if (data.weights().unequal()) {
      steps.sweepWithoutLabels(rng);
    } else {
      for (int sweep = 0; sweep < (prior.isNormal() ? SWEEPS : 1); sweep++) {
        steps.sweep(rng);
      }
      steps.mixing().stretchFields(rng);
    }
    if (rng.uniform() * data.rows() < MODE_CHANGE_ROWS) {
      steps.reflection().ifPresent(reflection -> reflection.step(rng));
      steps.swap().ifPresent(swap -> swap.step(rng));
    }
    if (!MixtureSteps.hasCostlyMetric(prior, data) || rng.uniform() < COSTLY_METRIC_RATE) {
      steps.joint().step(rng);
    }
    steps.scales().ifPresent(step -> step.step(rng));
  }

  @Override
  public double[] sizes() {
    return state.sizes();
  }

  @Override
  public double logLikelihood() {
    return steps.likelihood().logLikelihood();
  }

  @Override
  public void takeLeading(MixtureChain smaller) {
    state.takeLeading(smaller.state);
    refresh();
  }

  @Override
  public void write(DoubleBuffer draw) {
    steps.likelihood().updateShares();
    state.write(draw);
  }

  @Override
  public void refresh() {
    steps.joint().forgetMetric();
    steps.mixing().jointStep().forgetMetric();
    steps.scales().ifPresent(JointStep::forgetMetric);
  }

  @Override
  public double modeScore() {
    return steps.joint().logMass();
  }

  /** One normal component is a regression, which has one mode. */
  @Override
  public void describeMode(DoubleConsumer out) {
    if (prior.components() > 1 || !prior.isNormal()) {
      steps.pass().forEachLogLikelihood(out);
    }
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("joint", steps.joint());
    action.accept("mixing", steps.mixing().jointStep());
    steps.scales().ifPresent(step -> action.accept("scales", step));
  }

  /** By the rising mean of their members' first outcome, spare ones last. */
  @Override
  public Comparator<Integer> reportedOrder() {
    double[] sizes = state.sizes();
    Comparator<Integer> spare =
        Comparator.comparing(
            k -> prior.mixing().sparse() && !SparseMixture.isEstablished(sizes, k));
    return spare.thenComparingDouble(k -> state.firstOutcomeSums()[k] / sizes[k]);
  }

  @Override
  public double[][] rowsSharedWith(MixtureChain other) {
    int count = prior.components();
    double[][] shared = new double[count][count];
    RowPass theirs = other.steps.pass();
    theirs.prepare();
    steps
        .pass()
        .run(
            block -> {
              theirs.classify(block);
              for (int k = 0; k < count; k++) {
                for (int l = 0; l < count; l++) {
                  shared[k][l] +=
                      Vectors.dot(
                          theirs.memberships()[k], steps.pass().memberships()[l], block.rows());
                }
              }
            });
    return shared;
  }

  @Override
  public void reorder(int[] order) {
    var reordered = new MixtureState(prior);
    reordered.copyFrom(state, order);
    read(DoubleBuffer.wrap(reordered.toArray()));
  }
}
