package spatlatent.model.mixture.steps;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Set;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import spatlatent.latent.MultivariateField;
import spatlatent.math.Covariance;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.mcmc.ModeSample;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.TrialStarts;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;

/**
 * Looks for modes. Each trial splits the rows at random in one of several ways, runs a few Gibbs
 * sweeps, and is scored by its likelihood.
 */
public final class StartSearch {
  /** One component has one mode, and its Gibbs sampler reaches it within these sweeps. */
  private static final int POOLED_SWEEPS = 5;

  /** Enough for a trial's components to part, though not to settle; warm-up does that. */
  private static final int TRIAL_SWEEPS = 12;

  /** The sweeps still to run at each of the states that score a trial. */
  private static final Set<Integer> SCORED_AT = Set.of(4, 2, 0);

  /** Trials per component after the first, when the data are small or large. */
  private static final int MOST_TRIALS = 16;

  private static final int FEWEST_TRIALS = 8;
  private static final int LARGE_DATA = 5000;

  private final MixturePrior prior;
  private final MixtureData data;
  private final MixtureSteps steps;
  private final Plan sweep;
  private final MixtureState state;
  private final Rng rng;

  public StartSearch(MixtureSteps steps, Rng rng) {
    this.steps = steps;
    prior = steps.prior();
    data = steps.data();
    sweep = Plan.of(MixturePlan.sweep(steps));
    this.rng = rng;
    state = steps.state();
  }

  /** A least-squares fit of each outcome: coefficients by term and outcome, and variances. */
  public record LeastSquares(Table coefficients, double[] variances) {}

  /** Sets every component to the least-squares fit, with flat fields and equal weights. */
  public void pool(LeastSquares fit) {
    for (Component component : state.components()) {
      component.setErrors(Covariance.diagonal(fit.variances()));
      component.fields().forEach(MultivariateField::reset);
      for (int j = 0; j < prior.outcomes(); j++) {
        int outcome = j;
        Arrays.setAll(
            component.means().response(j).coefficients(),
            term -> fit.coefficients().get(term, outcome));
      }
    }
    state.mixing().reset();
  }

  /**
   * Runs the trials from the pooled fit; one is adopted by reading its draw, and then {@code
   * after}.
   */
  public TrialStarts search(Runnable after) {
    double[] flat = state.toArray();
    double[] spatial = fitOneComponent();
    if (prior.components() == 1) {
      return TrialStarts.only(after);
    }
    int perComponent = data.rows() < LARGE_DATA ? MOST_TRIALS : FEWEST_TRIALS;
    var starts = new TrialStarts();
    RowSplit.Kind[] kinds = RowSplit.Kind.values();
    for (int trial = 0; trial < perComponent * (prior.components() - 1); trial++) {
      // Area effects can hide groups or pose as them, so trials begin both with and without.
      state.read(DoubleBuffer.wrap(trial / kinds.length % 2 == 0 ? flat : spatial));
      starts.add(runTrial(kinds[trial % kinds.length], after));
    }
    return starts;
  }

  private double[] fitOneComponent() {
    double[][] memberships = steps.pass().memberships();
    for (int left = POOLED_SWEEPS; left > 0; left--) {
      steps
          .labels()
          .impose(
              block -> {
                for (int k = 0; k < memberships.length; k++) {
                  Arrays.fill(memberships[k], k == 0 ? 1 : 0);
                }
              },
              rng);
      steps.components().updateAll(state.component(0), steps.labels().members(0), rng);
    }
    state.components().forEach(component -> component.copyFrom(state.component(0)));
    return state.toArray();
  }

  private TrialStarts.Trial runTrial(RowSplit.Kind kind, Runnable after) {
    var split = new RowSplit(kind, data, state, steps.pass(), rng);
    steps.labels().impose(split::assign, rng);
    for (int k = 0; k < prior.components(); k++) {
      steps.components().updateCoefficients(state.component(k), steps.labels().members(k), rng);
    }
    sweep.refresh();
    var mode = new ModeSample();
    var scores = new SummaryStatistics();
    for (int left = TRIAL_SWEEPS - 1; left >= 0; left--) {
      sweep.step(rng);
      if (SCORED_AT.contains(left)) {
        DoubleBuffer rows = DoubleBuffer.allocate(data.rows());
        mode.add(out -> steps.pass().forEachLogLikelihood(out.andThen(rows::put)));
        scores.addValue(Vectors.dot(rows.array(), data.weights().values(), data.rows()));
      }
    }
    double[] draw = state.toArray();
    return new TrialStarts.Trial(
        scores.getMean(),
        scores.getStandardDeviation(),
        mode,
        () -> {
          state.read(DoubleBuffer.wrap(draw));
          after.run();
        });
  }
}
