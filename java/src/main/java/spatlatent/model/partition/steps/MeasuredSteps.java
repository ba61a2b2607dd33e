package spatlatent.model.partition.steps;

import java.util.Optional;
import spatlatent.math.Rng;
import spatlatent.model.partition.labels.LabelPrior;
import spatlatent.model.partition.labels.LabelSampler;
import spatlatent.model.partition.likelihood.CountEvidence;
import spatlatent.model.partition.likelihood.HeldErrors;
import spatlatent.model.partition.likelihood.HeldEvidence;
import spatlatent.model.partition.likelihood.MeasuredOutcomes;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.partitions.ClusterScore;

/**
 * What a partition of counts and other inexact outcomes needs beyond the steps of a normal one.
 *
 * @param counts the evidence of the held labels' steps, if it integrates the intercepts out
 * @param labels moves the labels with the errors held
 */
public record MeasuredSteps(
    MeasuredOutcomes outcomes,
    HeldErrors errors,
    Optional<CountEvidence> counts,
    LabelSampler labels,
    HeldRegressionSteps regression) {

  public static MeasuredSteps of(PartitionState state, LabelPrior prior) {
    var errors = new HeldErrors(state);
    Optional<CountEvidence> counts =
        CountEvidence.suits(state)
            ? Optional.of(new CountEvidence(state, errors))
            : Optional.empty();
    ClusterScore evidence = counts.isPresent() ? counts.get() : new HeldEvidence(state, errors);
    return new MeasuredSteps(
        new MeasuredOutcomes(state),
        errors,
        counts,
        prior.labelSampler(state, evidence),
        new HeldRegressionSteps(state, errors));
  }

  /** Readies both scores for the labels' steps. */
  void refreshScores(Rng rng) {
    counts.ifPresent(own -> own.drawExposures(rng));
    labels.clustering().prior().refresh();
    labels.clustering().likelihood().refresh();
  }
}
