package spatlatent.model.outcome;

import java.util.List;
import java.util.function.BiConsumer;
import spatlatent.latent.CarriedScaleStep;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.ScaleCoordinates;
import spatlatent.layout.Layout;
import spatlatent.layout.StartingValues;
import spatlatent.layout.Values;
import spatlatent.math.Rng;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Tunable;
import spatlatent.observation.ErrorFamily;

/**
 * A chain of an outcome's regression. Given its few scales the posterior is nearly normal, so it
 * takes the two kernels of a {@link CarriedScaleStep}.
 */
public final class OutcomeChain implements Chain {
  private final OutcomeState state;
  private final CarriedScaleStep step;
  private final Plan plan;
  private final Rng rng;

  OutcomeChain(OutcomeData data, OutcomeState state, Rng rng) {
    this.state = state;
    this.rng = rng;
    // Without fields the rows fix a normal outcome's variance closely, and it needs no proposals.
    boolean errorsAreGlobal =
        state.fields().isEmpty() && state.prior.spec().family() == ErrorFamily.NORMAL;
    var errors =
        new ScaleCoordinates.LiveCovariance(state.prior.errors(), state::errors, state::setErrors);
    var scales =
        new ScaleCoordinates(
            state.fields(), errorsAreGlobal ? List.of() : List.of(errors), slopes(data, state));
    step =
        new CarriedScaleStep(
            new OutcomeLikelihood(data, state, data.terms(false), errorsAreGlobal, true), scales);
    plan =
        Plan.of(
            Entry.shared(
                state.layout()::mainValues,
                Entry.kernel(
                        "carried scales",
                        "any variances and dependences, with the effects",
                        () -> step)
                    .inEveryCycle(),
                Entry.kernel(
                        "effects", "the coefficients, any effects and any index", step::effects)
                    .inEveryIteration()));
  }

  /** Given these the outcome's mean is linear in an index, so they move with the scales. */
  private static Values slopes(OutcomeData data, OutcomeState state) {
    int[] terms = data.terms(true);
    double[] live = state.means.response(0).coefficients();
    return Values.each(
        terms.length,
        j -> live[terms[j]] / data.slopeUnits[terms[j]],
        (j, value) -> live[terms[j]] = value * data.slopeUnits[terms[j]]);
  }

  @Override
  public Layout layout() {
    return state.layout();
  }

  @Override
  public void start(StartingValues given) {
    step.settle(rng);
    given.applyTo(layout());
    refresh();
    state.fields().forEach(MultivariateField::imposeZeroSum);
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
  public void refresh() {
    plan.refresh();
  }

  /** A regression has one mode, so no chain is ahead of another. */
  @Override
  public double modeScore() {
    return 0;
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("plan", plan);
  }
}
