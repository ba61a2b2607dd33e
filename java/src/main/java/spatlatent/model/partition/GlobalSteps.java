package spatlatent.model.partition;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.field.PrecisionFamily;
import spatlatent.math.Rng;

/** The steps of a model with one Gaussian process over the whole map. */
final class GlobalSteps implements OutcomeSteps {
  private static final int SWEEPS_PER_FIELD_MOVE = 3;
  private static final int SWEEPS_PER_KERNEL_STEP = 30;

  private final GlobalProcess process;
  private final RowEvidence evidence;
  private final RegressionSteps regression;
  private final TranslationStep translation;
  private final LinkSteps links;
  private final List<KernelStep> kernelSteps;

  GlobalSteps(PartitionState state, PrecisionFamily family) {
    process = new GlobalProcess(state, family);
    evidence = new RowEvidence(state, Optional.of(process));
    regression = new RegressionSteps(state);
    translation = new TranslationStep(state, process);
    links = new LinkSteps(state, process);
    kernelSteps =
        IntStream.range(0, process.count())
            .mapToObj(index -> new KernelStep(state, process, index, family))
            .toList();
  }

  @Override
  public Evidence evidence() {
    return evidence;
  }

  @Override
  public void start() {
    kernelSteps.forEach(KernelStep::start);
  }

  @Override
  public void update(int sweepsLeft, Rng rng) {
    regression.update(rng);
    boolean fieldMoves = sweepsLeft % SWEEPS_PER_FIELD_MOVE == 0;
    evidence.setFieldMoves(fieldMoves);
    if (fieldMoves) {
      translation.update(rng);
      links.update(rng);
    }
    if (sweepsLeft % SWEEPS_PER_KERNEL_STEP == 0) {
      kernelSteps.forEach(step -> step.update(rng));
    }
  }

  @Override
  public List<KernelStep> parts() {
    return kernelSteps;
  }
}
