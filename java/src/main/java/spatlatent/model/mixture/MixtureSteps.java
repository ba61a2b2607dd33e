package spatlatent.model.mixture;

import java.util.List;
import java.util.Optional;
import spatlatent.cluster.MixingSteps;
import spatlatent.field.JointStep;
import spatlatent.math.Rng;

/** One chain's state, with every step that updates it. */
record MixtureSteps(
    MixtureState state,
    RowPass pass,
    LabelStep labels,
    ComponentSteps components,
    MixingSteps mixing,
    MarginalLikelihood likelihood,
    JointStep joint,
    Optional<ReflectionStep> reflection) {

  static MixtureSteps of(MixturePrior prior, MixtureData data) {
    var state = new MixtureState(prior);
    var pass = new RowPass(data, state);
    var mixing = new MixingSteps(data.mixingDesign(), state.mixing());
    var likelihood = new MarginalLikelihood(prior, data, state, pass);
    return new MixtureSteps(
        state,
        pass,
        new LabelStep(data, state, pass, mixing.labelTotals()),
        new ComponentSteps(prior),
        mixing,
        likelihood,
        new JointStep(likelihood),
        ReflectionStep.suits(prior, data)
            ? Optional.of(new ReflectionStep(prior, data, state, pass))
            : Optional.empty());
  }

  /** Draws the labels, and then everything else given them. */
  void sweep(Rng rng) {
    labels.draw(rng);
    for (int k = 0; k < state.components().size(); k++) {
      components.updateAll(state.component(k), labels.members(k), rng);
    }
    mixing.jointStep().step(rng);
    mixing.updateHyperparameters(rng);
  }

  List<JointStep> tunedSteps() {
    return List.of(joint, mixing.jointStep());
  }
}
