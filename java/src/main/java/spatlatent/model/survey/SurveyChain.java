package spatlatent.model.survey;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import spatlatent.allocation.ComponentChain;
import spatlatent.allocation.MixingLikelihood;
import spatlatent.latent.MultivariateField;
import spatlatent.layout.Layout;
import spatlatent.layout.StartingValues;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.TrialStarts;
import spatlatent.mcmc.Tunable;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.steps.AugmentedRows;
import spatlatent.model.survey.steps.ModeSearch;
import spatlatent.model.survey.steps.SurveyPlan;
import spatlatent.model.survey.steps.SurveySteps;

/** A chain of the survey model: its starts, modes and labels, around a {@link SurveyPlan}. */
final class SurveyChain implements ComponentChain<SurveyChain> {
  /** Factors that the search left out start with small loadings, which break their symmetry. */
  private static final double UNSEARCHED_LOADING = 0.1;

  private final SurveyModel model;
  private final SurveyState state;
  private final SurveySteps steps;
  private final Plan plan;
  private final Plan sweep;
  private final MixingLikelihood mixing;
  private final Rng rng;

  SurveyChain(SurveyModel model, SurveySteps steps, Rng rng) {
    this.model = model;
    this.rng = rng;
    this.steps = steps;
    state = steps.state();
    plan = SurveyPlan.of(steps);
    sweep = SurveyPlan.sweepOf(steps);
    mixing = new MixingLikelihood(model.data().mixingRegressors(), state.mixing);
  }

  @Override
  public Layout layout() {
    return state.layout();
  }

  @Override
  public TrialStarts search() {
    return modeSearch().search(found -> startAt(found, StartingValues.none()));
  }

  @Override
  public void start(StartingValues given) {
    // Without means from the user, the chain must find its own.
    if (!given.has("mu", 0)) {
      modeSearch().search(found -> startAt(found, given)).best().adopt().run();
    } else {
      startAt(modeSearch().guess(), given);
    }
  }

  private ModeSearch modeSearch() {
    return new ModeSearch(model.data(), model.searchPrior(), rng);
  }

  private void startAt(SurveyState found, StartingValues given) {
    for (double[][] component : state.items.coefficients) {
      Arrays.stream(component)
          .forEach(own -> Arrays.setAll(own, column -> UNSEARCHED_LOADING * rng.normal()));
    }
    int[] same = IntStream.range(0, state.prior.components()).toArray();
    state.takeItems(found, same);
    state.mixing.copyFrom(found.mixing, same);
    given.applyTo(layout());
    if (state.prior.mixing().isConstant()
        && Arrays.stream(state.shares).allMatch(share -> share > 0)) {
      state.setWeights(state.shares);
    }
    state.mixing.fields().forEach(MultivariateField::imposeZeroSum);
    state.traits.fields().forEach(MultivariateField::imposeZeroSum);
    steps.settle(rng);
    refresh();
    step();
  }

  @Override
  public Plan plan() {
    return plan;
  }

  @Override
  public void step() {
    steps.rows().ifPresent(rows -> rows.startIfStale(steps.pass(), sweep, rng));
    plan.step(rng);
    steps.rows().ifPresent(AugmentedRows::recordMemberships);
  }

  @Override
  public void write(DoubleBuffer draw) {
    System.arraycopy(mixing.shares(), 0, state.shares, 0, state.shares.length);
    state.write(draw);
  }

  @Override
  public void refresh() {
    steps.refresh();
    plan.refresh();
  }

  @Override
  public void save(NamedArrays out) {
    ComponentChain.super.save(out);
    steps.rows().ifPresent(rows -> rows.save(out.within("latent")));
  }

  @Override
  public void restore(NamedArrays in) {
    ComponentChain.super.restore(in);
    steps.rows().ifPresent(rows -> rows.restore(in.within("latent")));
  }

  @Override
  public double modeScore() {
    return steps.modeScore();
  }

  @Override
  public void describeMode(DoubleConsumer out) {
    steps.pass().describeMode(out);
  }

  @Override
  public double[] sizes() {
    return state.sizes;
  }

  @Override
  public double logLikelihood() {
    return steps.pass().totalLogLikelihood();
  }

  @Override
  public void takeLeading(SurveyChain smaller) {
    state.takeLeading(smaller.state);
    refresh();
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("plan", plan);
    action.accept("steps", steps);
  }

  @Override
  public void beginTuning() {
    if (steps.improvePivots()) {
      plan.refresh();
    }
    ComponentChain.super.beginTuning();
  }

  /** By falling size. */
  @Override
  public Comparator<Integer> reportedOrder() {
    return Comparator.comparingDouble(component -> -state.sizes[component]);
  }

  @Override
  public double[][] rowsSharedWith(SurveyChain other) {
    double[][] shared = new double[state.sizes.length][state.sizes.length];
    for (int k = 0; k < shared.length; k++) {
      double[] theirs = other.state.memberships[k];
      Arrays.setAll(shared[k], own -> Vectors.dot(theirs, state.memberships[own], theirs.length));
    }
    return shared;
  }

  @Override
  public void reorder(int[] order) {
    read(DoubleBuffer.wrap(state.reordered(order).toArray()));
  }
}
