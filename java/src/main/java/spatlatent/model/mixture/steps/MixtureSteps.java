package spatlatent.model.mixture.steps;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.allocation.LiveMixture;
import spatlatent.allocation.MixingSteps;
import spatlatent.latent.CarriedScaleStep;
import spatlatent.latent.JointStep;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.NonCentredLikelihood;
import spatlatent.latent.ScaleCoordinates;
import spatlatent.math.Rng;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.likelihood.MarginalLikelihood;
import spatlatent.model.mixture.likelihood.RegressionLikelihood;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.ErrorFamily;

/**
 * One chain's state, with every step that updates it.
 *
 * @param scales moves the covariances of the fields that have no conjugate steps
 * @param carried replaces all the others for some single components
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
    Optional<AreaJumpStep> areaJumps,
    Optional<SwapStep> swap,
    Optional<CarriedScaleStep> carried) {

  /**
   * Skewness and tails make the curvature vary between draws, so the metric averages more of them.
   */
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

  /** Takes the number of leading components that the steps with the labels summed out move. */
  public static MixtureSteps of(
      MixturePrior prior, MixtureData data, Thresholds thresholds, int leading) {
    var state = new MixtureState(prior);
    RowPass pass = RowPass.of(data, state);
    int cycles = hasCostlyMetric(prior, data, thresholds) ? 1 : ComponentSteps.FIELD_CYCLES;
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
    boolean byArea = leading > 1 && AreaChanges.suitsMeans(prior, data);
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
            ? new JointStep(likelihood.leading(leading))
            : new JointStep(likelihood.leading(leading), NON_NORMAL_OBSERVATION_INTERVAL),
        scaled.isEmpty()
            ? Optional.empty()
            : Optional.of(
                new JointStep(
                    new NonCentredLikelihood(likelihood, scaled), NON_NORMAL_OBSERVATION_INTERVAL)),
        byArea
            ? Optional.of(new ReflectionStep(prior, data, state, pass, leading))
            : Optional.empty(),
        byArea
            ? Optional.of(new AreaJumpStep(prior, data, state, pass, leading))
            : Optional.empty(),
        leading > 1 && SwapStep.suits(prior, data)
            ? Optional.of(new SwapStep(prior, data.indicators(), state, likelihood, leading))
            : Optional.empty(),
        carried(prior, data, state, pass, thresholds));
  }

  /** Counts have no Gibbs steps, and those on the scales crawl where an area has few rows. */
  private static Optional<CarriedScaleStep> carried(
      MixturePrior prior,
      MixtureData data,
      MixtureState state,
      RowPass pass,
      Thresholds thresholds) {
    boolean thin =
        prior.field().isPresent()
            && thresholds.isUnder(Threshold.THIN_AREA_ROWS, data.rowsPerArea());
    ErrorFamily family = prior.shape().family();
    if (prior.components() > 1 || !(family.isMeasured() || (prior.isNormal() && thin))) {
      return Optional.empty();
    }
    Component component = state.component(0);
    var errors =
        new ScaleCoordinates.LiveCovariance(
            prior.errors(), component::errors, component::setErrors);
    var scales = new ScaleCoordinates(component.fields(), List.of(errors));
    return thresholds.isOver(Threshold.CARRIED_SCALES, scales.size())
        ? Optional.empty()
        : Optional.of(
            new CarriedScaleStep(new RegressionLikelihood(prior, data, component, pass), scales));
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
