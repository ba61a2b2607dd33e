package spatlatent.model.partition.steps;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.model.partition.likelihood.RowEvidence;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;

/** The steps of one field over the whole map, which share one view of its latent processes. */
public record GlobalSteps(
    RowEvidence evidence,
    CoregionalisationSteps loadings,
    RotationStep rotation,
    ExchangeStep exchange,
    TranslationStep translation,
    List<OfProcess> processes) {

  /** Those of one latent process. */
  public record OfProcess(
      CollapsedProcess collapsed, Optional<GuidedProcessStep> guided, FittedProcessStep fitted) {}

  public static GlobalSteps of(PartitionState state) {
    var process = new GlobalProcess(state);
    var wavelets =
        state.prior.process().atPoints().map(field -> new WaveletLikelihood(state.data, field));
    int rows = state.data.rows();
    return new GlobalSteps(
        new RowEvidence(state, Optional.of(process)),
        new CoregionalisationSteps(state, process),
        new RotationStep(state, process),
        new ExchangeStep(state, process),
        new TranslationStep(state, process),
        IntStream.range(0, process.count())
            .mapToObj(index -> new CollapsedProcess(state, process, index))
            .map(
                collapsed ->
                    new OfProcess(
                        collapsed,
                        wavelets.map(guide -> new GuidedProcessStep(collapsed, guide, rows)),
                        new FittedProcessStep(collapsed, rows)))
            .toList());
  }

  /** Readies the steps for a chain that starts at the current state. */
  public void start() {
    processes.forEach(own -> own.fitted().start());
  }
}
