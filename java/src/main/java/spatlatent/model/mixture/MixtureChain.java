package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import spatlatent.allocation.ComponentChain;
import spatlatent.latent.MultivariateField;
import spatlatent.layout.Layout;
import spatlatent.layout.StartingValues;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.TrialStarts;
import spatlatent.mcmc.Tunable;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.model.mixture.steps.MixturePlan;
import spatlatent.model.mixture.steps.MixtureSteps;
import spatlatent.model.mixture.steps.StartSearch;

/** A chain of the spatial mixture: its starts, modes and labels, around a {@link MixturePlan}. */
public final class MixtureChain implements ComponentChain<MixtureChain> {
  private final MixturePrior prior;
  private final StartSearch.LeastSquares pooledFit;
  private final MixtureSteps steps;
  private final Plan plan;
  private final MixtureState state;
  private final Rng rng;

  MixtureChain(MixtureSteps steps, StartSearch.LeastSquares pooledFit, Rng rng) {
    this.steps = steps;
    this.pooledFit = pooledFit;
    this.rng = rng;
    prior = steps.prior();
    state = steps.state();
    plan = MixturePlan.of(steps);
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
    MixtureSteps searching =
        prior.isNormal()
            ? steps
            : MixtureSteps.of(
                prior.asNormal(), steps.data(), steps.thresholds(), prior.components());
    var search = new StartSearch(searching, rng);
    search.pool(pooledFit);
    Runnable takeUp =
        () -> {
          if (!prior.isNormal()) {
            state.takeLeading(searching.state());
          }
          refresh();
          steps.carried().filter(step -> splitRows).ifPresent(step -> step.settle(rng));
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
  public Plan plan() {
    return plan;
  }

  @Override
  public void step() {
    plan.step(rng);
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
    plan.refresh();
  }

  @Override
  public double modeScore() {
    return hasModes() ? steps.joint().logMass() : logLikelihood();
  }

  @Override
  public void describeMode(DoubleConsumer out) {
    if (hasModes()) {
      steps.pass().forEachLogLikelihood(out);
    }
  }

  /** A component that gives up a factor's level can fit a few outliers there instead. */
  @Override
  public void describeParameters(DoubleConsumer out) {
    for (int outcome = 0; outcome < prior.outcomes(); outcome++) {
      double[] sums =
          new double[state.component(0).means().response(outcome).coefficients().length];
      for (Component own : state.components()) {
        Vectors.addScaled(1, own.means().response(outcome).coefficients(), sums, sums.length);
      }
      Arrays.stream(sums).forEach(out);
    }
  }

  /** One component of normal errors is a regression, which has one mode. */
  private boolean hasModes() {
    return prior.components() > 1 || !(prior.isNormal() || prior.shape().family().isMeasured());
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("plan", plan);
  }

  /** By the rising mean of their members' first outcome, spare ones last. */
  @Override
  public Comparator<Integer> reportedOrder() {
    double[] sizes = state.sizes();
    Comparator<Integer> spare =
        Comparator.comparing(k -> prior.mixing().allocation().isSpare(sizes, k));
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
