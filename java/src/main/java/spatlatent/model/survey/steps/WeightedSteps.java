package spatlatent.model.survey.steps;

import java.util.List;
import java.util.Optional;
import spatlatent.latent.FieldLikelihood;
import spatlatent.latent.JointStep;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.NonCentredLikelihood;
import spatlatent.math.Rng;

/**
 * What takes the place of the {@link NodeSteps} under sampling weights. The Hamiltonian step moves
 * nearly everything, which leaves the rare answers and the fields' variances.
 */
final class WeightedSteps {
  private final NodeSteps nodes;
  private final WeightCorrection correction;
  private final Optional<JointStep> scales;

  WeightedSteps(NodeSteps nodes, WeightCorrection correction, FieldLikelihood likelihood) {
    this.nodes = nodes;
    this.correction = correction;
    List<MultivariateField> fields =
        likelihood.fields().stream().map(FieldLikelihood.FieldBlock::field).toList();
    scales =
        fields.isEmpty()
            ? Optional.empty()
            : Optional.of(new JointStep(new NonCentredLikelihood(likelihood, fields)));
  }

  void update(Rng rng) {
    correction.apply(
        () -> {
          nodes.drawLabelsAndNodes(rng);
          nodes.updateRareCoefficients(rng);
        },
        rng);
    nodes.weights().updateWithoutLabels(rng);
    scales.ifPresent(step -> step.step(rng));
  }

  /** Returns the step that warm-up tunes, if there is one. */
  List<JointStep> tunedSteps() {
    return scales.stream().toList();
  }
}
