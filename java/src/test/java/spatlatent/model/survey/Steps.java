package spatlatent.model.survey;

import java.util.function.BiConsumer;
import spatlatent.math.NormalQuadrature;
import spatlatent.math.Rng;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.steps.NodeSteps;

/** Makes the steps that an invariance test applies to one state. */
@FunctionalInterface
interface Steps {
  /** How far the priors of each step's broken twin are from the true ones. */
  double DISTORTION = 5;

  Runnable make(SurveyData data, SurveyState state, Rng rng);

  /** Waits for the first step, which the batch of exact draws never takes. */
  default Runnable makeLazily(SurveyData data, SurveyState state, Rng rng) {
    Runnable[] step = new Runnable[1];
    return () -> {
      step[0] = step[0] == null ? make(data, state, rng) : step[0];
      step[0].run();
    };
  }

  static RotationConstraint rotation(SurveyState state) {
    var rotation = new RotationConstraint(state, true);
    rotation.recover();
    return rotation;
  }

  static int core(SurveyState state) {
    return state.prior.mixing().sparse() ? 1 : 2;
  }

  static Steps givenNodes(
      NormalQuadrature.Accuracy accuracy, boolean alone, BiConsumer<NodeSteps, Rng> step) {
    return (data, state, rng) -> {
      var pass = new SurveyPass(data, state, accuracy);
      var nodes = new NodeSteps(data, state, pass, rotation(state), core(state), alone);
      return () -> {
        nodes.drawLabelsAndNodes(rng);
        step.accept(nodes, rng);
      };
    };
  }
}
