package spatlatent.model.partition;

import java.util.stream.IntStream;
import spatlatent.field.PrecisionFamily;
import java.util.Optional;
import spatlatent.math.Rng;
import java.util.List;

/** The steps of a model with one Gaussian process over the whole map. */
final class GlobalSteps implements OutcomeSteps {
  private final GlobalProcess process;
  private final Evidence evidence;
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
  public void update(boolean thorough, Rng rng) {
    regression.update(rng);
    translation.update(rng);
    links.update(rng);
    if (thorough) {
      kernelSteps.forEach(step -> step.update(rng));
    }
  }

  @Override
  public List<KernelStep> parts() {
    return kernelSteps;
  }
}
