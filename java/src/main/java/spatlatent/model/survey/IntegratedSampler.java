package spatlatent.model.survey;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import spatlatent.field.JointStep;
import spatlatent.math.Rng;
import spatlatent.math.TraitRule;
import spatlatent.mcmc.Tunable;

/**
 * Samples with the traits integrated out: a Hamiltonian step on everything, then a {@link
 * TelltaleStep} and {@link NodeSteps}.
 */
final class IntegratedSampler implements SurveySampler {
  /** Beyond this many parameters the Hamiltonian step's dense metric would fill the heap. */
  private static final int MOST_JOINT_PARAMETERS = 1200;

  /**
   * Rare answers leave some directions much wider than the metric says. This gives the others three
   * quarters of an orbit; a half or a whole one would keep their distance from the centre.
   */
  private static final double STRETCH = 2.7;

  private static final int OBSERVATION_INTERVAL = 25;

  private final SurveyPass pass;
  private final int core;
  private final Gauge gauge;
  private final NodeSteps nodes;
  private final TelltaleStep telltales;
  private final Optional<JointStep> joint;

  IntegratedSampler(SurveyData data, SurveyState state, TraitRule.Accuracy accuracy, int core) {
    this.core = core;
    boolean small = hasJointStep(state.prior);
    pass = new SurveyPass(data, state, accuracy);
    gauge = new Gauge(state, small);
    nodes = new NodeSteps(data, state, pass, gauge, core, !small);
    telltales = new TelltaleStep(data, state, pass, nodes, core);
    joint =
        small
            ? Optional.of(
                new JointStep(
                    new SurveyLikelihood(data, state, pass, gauge, telltales::moves).leading(core),
                    STRETCH,
                    OBSERVATION_INTERVAL))
            : Optional.empty();
  }

  static boolean hasJointStep(SurveyPrior prior) {
    return prior.components() * prior.dims() * (prior.factors() + 1) <= MOST_JOINT_PARAMETERS;
  }

  @Override
  public void restart() {
    gauge.recover();
    telltales.forget();
    jointSteps().forEach(JointStep::forgetMetric);
  }

  @Override
  public void step(Rng rng) {
    telltales.update(rng);
    joint.ifPresent(step -> step.step(rng));
    nodes.update(rng);
  }

  @Override
  public double modeScore() {
    return joint.map(JointStep::logMass).orElseGet(pass::totalLogLikelihood);
  }

  @Override
  public SurveyPass pass() {
    return pass;
  }

  @Override
  public void beginTuning() {
    if (gauge.improve(core)) {
      jointSteps().forEach(JointStep::forgetMetric);
    }
    SurveySampler.super.beginTuning();
  }

  @Override
  public List<Tunable> parts() {
    return Stream.<Tunable>concat(Stream.of(telltales), jointSteps().stream()).toList();
  }

  List<JointStep> jointSteps() {
    return Stream.concat(joint.stream(), nodes.weights().tunedSteps().stream()).toList();
  }
}
