package spatlatent.model.mixture.steps;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.allocation.LiveMixture;
import spatlatent.allocation.MixingSteps;
import spatlatent.latent.JointStep;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.NonCentredLikelihood;
import spatlatent.math.Rng;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;
import spatlatent.mcmc.TrajectoryReach;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.likelihood.MarginalLikelihood;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;

/**
 * One chain's state, with every step that updates it.
 *
 * @param scales moves the covariances of the fields that have no conjugate steps
 */
public record MixtureSteps(
    MixturePrior prior,
    MixtureData data,
    Thresholds thresholds,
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
  private static final double CENSORED_REACH = 4;

  /** Skewness and tails make a posterior wider than its metric, so some trajectories run longer. */
  private static final double NON_NORMAL_REACH = 2;

  /** Its curvature also varies more between draws, so the metric averages over more of them. */
  private static final int NON_NORMAL_OBSERVATION_INTERVAL = 4;

  /**
   * Tells whether the joint step's metric, which links all the components' fields across a map,
   * costs far more than the rest of an iteration.
   */
  public static boolean hasCostlyMetric(
      MixturePrior prior, MixtureData data, Thresholds thresholds) {
    return prior.isNormal()
        && !data.weights().unequal()
        && prior.components() > 1
        && prior
            .field()
            .filter(
                field ->
                    !field.structure().isIndependent()
                        && thresholds.isUnder(Threshold.THIN_AREA_ROWS, data.rowsPerArea()))
            .isPresent();
  }

  boolean hasCostlyMetric() {
    return hasCostlyMetric(prior, data, thresholds);
  }

  private static double normalReach(MixtureData data, int leading, boolean costlyMetric) {
    boolean censored = data.censorings().stream().anyMatch(own -> own.count() > 0);
    return censored && leading > 1 && !costlyMetric ? CENSORED_REACH : 1;
  }

  /** Takes the number of leading components that the steps with the labels summed out move. */
  public static MixtureSteps of(
      MixturePrior prior, MixtureData data, Thresholds thresholds, int leading) {
    var state = new MixtureState(prior);
    RowPass pass = RowPass.of(data, state);
    boolean costlyMetric = hasCostlyMetric(prior, data, thresholds);
    int cycles = costlyMetric ? 1 : ComponentSteps.FIELD_CYCLES;
    var components = new ComponentSteps(prior, data.mixingRegressors().crossing(), cycles);
    var mixing = new MixingSteps(data.mixingRegressors(), state.mixing(), leading);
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
        data,
        thresholds,
        state,
        pass,
        new LabelStep(data, state, pass, mixing.labelTotals()),
        components,
        mixing,
        likelihood,
        prior.isNormal()
            ? new JointStep(
                likelihood.leading(leading),
                TrajectoryReach.fixed(normalReach(data, leading, costlyMetric)))
            : new JointStep(
                likelihood.leading(leading),
                TrajectoryReach.fixed(NON_NORMAL_REACH),
                NON_NORMAL_OBSERVATION_INTERVAL),
        scaled.isEmpty()
            ? Optional.empty()
            : Optional.of(
                new JointStep(
                    new NonCentredLikelihood(likelihood, scaled),
                    TrajectoryReach.fixed(NON_NORMAL_REACH),
                    NON_NORMAL_OBSERVATION_INTERVAL)),
        leading > 1 && ReflectionStep.suits(prior, data)
            ? Optional.of(new ReflectionStep(prior, data, state, pass, leading))
            : Optional.empty(),
        leading > 1 && SwapStep.suits(prior, data)
            ? Optional.of(new SwapStep(prior, data.indicators(), state, likelihood, leading))
            : Optional.empty());
  }

  LiveMixture mixture() {
    return new LiveMixture(
        state,
        likelihood,
        (chosen, rng) ->
            IntStream.range(0, prior.components())
                .filter(chosen)
                .forEach(k -> components.drawPrior(state.component(k), rng)));
  }

  /** Updates the covariances and dependences of all the components' fields, given their values. */
  void updateScales(Rng rng) {
    state.components().forEach(component -> components.updateScales(component.fields(), rng));
  }

  /** Updates all that has a conjugate step given the labels. */
  void updateComponents(Rng rng) {
    for (int k = 0; k < prior.components(); k++) {
      if (prior.mixing().allocation().hasSpares() && state.sizes()[k] == 0) {
        components.drawPrior(state.component(k), rng);
      } else {
        components.updateAll(state.component(k), labels.members(k), rng);
      }
    }
  }
}
