package spatlatent.model.partition.steps;

import java.util.Optional;
import spatlatent.model.partition.labels.LabelSampler;
import spatlatent.model.partition.labels.MassStep;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.partitions.ClusterScore;

/**
 * The steps that one chain's {@link PartitionPlan} chooses from.
 *
 * @param evidence what the outcomes say of the labels
 * @param regression is absent if the prior is sampled, and so are the fields' steps
 */
public record PartitionSteps(
    PartitionState state,
    ClusterScore evidence,
    LabelSampler labels,
    Optional<MassStep> mass,
    Optional<RegressionSteps> regression,
    Optional<GlobalSteps> global,
    Optional<LocalSteps> local,
    Optional<MeasuredSteps> measured) {}
