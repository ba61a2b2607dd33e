package spatlatent.model.mixture.steps;

import java.util.List;
import java.util.Optional;
import spatlatent.cluster.mixtures.MixingSteps;
import spatlatent.math.Rng;
import spatlatent.mcmc.TrajectoryStretch;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.likelihood.MarginalLikelihood;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.regression.JointStep;
import spatlatent.regression.MultivariateField;
import spatlatent.regression.NonCentredLikelihood;

/**
 * One chain's state, with every step that updates it.
 *
 * @param scales moves the covariances of the fields that have no conjugate steps
 */
public record MixtureSteps(
    MixturePrior prior,
    MixtureState state,
    RowPass pass,
    LabelStep labels,
    ComponentSteps components,
    MixingSteps mixing,
    MarginalLikelihood likelihood,
    JointStep joint,
    Optional<JointStep> scales,
    Optional<ReflectionStep> reflection,
    Optional<SwapStep> swap) {

  /**
   * A censored row says little of its component, so the components lie on a long ridge, which bends
   * with the groups' effects. No metric follows that, and warm-up is too short to see its length.
   */
  private static final double CENSORED_STRETCH = 4;

  /** Skewness and tails make a posterior wider than its metric, so some trajectories run longer. */
  private static final double NON_NORMAL_STRETCH = 2;

  /** Its curvature also varies more between draws, so the metric averages over more of them. */
  private static final int NON_NORMAL_OBSERVATION_INTERVAL = 4;

  /** With fewer rows than this in the average area, factorising takes longer than they do. */
  private static final int FEW_ROWS_PER_AREA = 4;

  /**
   * Tells whether the joint step's metric, which links all the components' fields across a map,
   * costs far more than the rest of an iteration.
   */
  public static boolean hasCostlyMetric(MixturePrior prior, MixtureData data) {
    return prior.isNormal()
        && !data.weights().unequal()
        && prior.components() > 1
        && prior
            .field()
            .filter(
                field ->
                    field.structure().graph().edges() > 0
                        && data.rows() < FEW_ROWS_PER_AREA * field.areas())
            .isPresent();
  }

  private static double normalStretch(MixturePrior prior, MixtureData data, int leading) {
    boolean censored = data.censorings().stream().anyMatch(own -> own.count() > 0);
    return censored && leading > 1 && !hasCostlyMetric(prior, data) ? CENSORED_STRETCH : 1;
  }

  public static MixtureSteps of(MixturePrior prior, MixtureData data) {
    return of(prior, data, prior.components());
  }

  /** Takes the number of leading components that the steps with the labels summed out move. */
  public static MixtureSteps of(MixturePrior prior, MixtureData data, int leading) {
    var state = new MixtureState(prior);
    RowPass pass = RowPass.of(data, state);
    int cycles = hasCostlyMetric(prior, data) ? 1 : ComponentSteps.FIELD_CYCLES;
    var components = new ComponentSteps(prior, data.mixingDesign().crossing(), cycles);
    var mixing = new MixingSteps(data.mixingDesign(), state.mixing(), leading);
    var likelihood = new MarginalLikelihood(prior, data, state, pass);
    List<MultivariateField> scaled =
        data.weights().unequal()
            ? state.fields()
            : state.components().stream()
                .limit(leading)
                .flatMap(own -> components.otherFields(own).stream())
                .toList();
    return new MixtureSteps(
        prior,
        state,
        pass,
        new LabelStep(data, state, pass, mixing.labelTotals()),
        components,
        mixing,
        likelihood,
        prior.isNormal()
            ? new JointStep(
                likelihood.leading(leading),
                TrajectoryStretch.fixed(normalStretch(prior, data, leading)))
            : new JointStep(
                likelihood.leading(leading),
                TrajectoryStretch.fixed(NON_NORMAL_STRETCH),
                NON_NORMAL_OBSERVATION_INTERVAL),
        scaled.isEmpty()
            ? Optional.empty()
            : Optional.of(
                new JointStep(
                    new NonCentredLikelihood(likelihood, scaled),
                    TrajectoryStretch.fixed(NON_NORMAL_STRETCH),
                    NON_NORMAL_OBSERVATION_INTERVAL)),
        leading > 1 && ReflectionStep.suits(prior, data)
            ? Optional.of(new ReflectionStep(prior, data, state, pass, leading))
            : Optional.empty(),
        SwapStep.suits(prior, data)
            ? Optional.of(new SwapStep(prior, data.indicators(), state, likelihood))
            : Optional.empty());
  }

  /** Updates the fields' covariances. The labels are drawn only to record the components' sizes. */
  public void sweepWithoutLabels(Rng rng) {
    labels.draw(rng);
    state.components().forEach(component -> components.updateScales(component.fields(), rng));
    mixing.updateHyperparameters(rng);
  }

  /** Draws the labels, and then all that has a conjugate step given them, and the weights. */
  public void sweep(Rng rng) {
    labels.draw(rng);
    for (int k = 0; k < prior.components(); k++) {
      if (prior.mixing().sparse() && state.sizes()[k] == 0) {
        components.drawPrior(state.component(k), rng);
      } else {
        components.updateAll(state.component(k), labels.members(k), rng);
      }
    }
    mixing.jointStep().step(rng);
    mixing.updateHyperparameters(rng);
    mixing.updateLevels(state.sizes(), rng);
  }
}
