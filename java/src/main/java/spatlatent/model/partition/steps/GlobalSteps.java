package spatlatent.model.partition.steps;

import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.mcmc.Tunable;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.likelihood.RowEvidence;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;

/** The steps of a model with one field over the whole map. */
public final class GlobalSteps implements OutcomeSteps {
  /** Moving the field with the labels doubles the cost of a sweep, so most sweeps leave it. */
  private static final int SWEEPS_PER_FIELD_MOVE = 3;

  /** A process step takes several factorisations, and the labels mix more slowly than it does. */
  private static final int SWEEPS_PER_PROCESS_STEP = 30;

  /** A quick process step takes two factorisations, so these cost about as much as the sweeps. */
  private static final int SWEEPS_PER_QUICK_STEP = 10;

  /** Steps that multiply by the precisions take half a sweep each, and soon reach their limit. */
  private static final int SWEEPS_PER_LATENT_STEP = 10;

  private final GlobalProcess process;
  private final RowEvidence evidence;
  private final RegressionSteps regression;
  private final TranslationStep translation;
  private final CoregionalisationSteps loadings;
  private final ExchangeStep exchange;
  private final RotationStep rotation;
  private final List<ProcessStep> processSteps;

  public GlobalSteps(PartitionState state) {
    process = new GlobalProcess(state);
    evidence = new RowEvidence(state, Optional.of(process));
    regression = new RegressionSteps(state);
    translation = new TranslationStep(state, process);
    loadings = new CoregionalisationSteps(state, process);
    exchange = new ExchangeStep(state, process);
    rotation = new RotationStep(state, process);
    var wavelets = new WaveletLikelihood(state.data, state.prior.process().field());
    processSteps =
        IntStream.range(0, process.count())
            .mapToObj(index -> new ProcessStep(state, process, index, wavelets))
            .toList();
  }

  @Override
  public Evidence evidence() {
    return evidence;
  }

  @Override
  public void start() {
    processSteps.forEach(ProcessStep::start);
  }

  @Override
  public void update(int sweepsLeft, Rng rng) {
    boolean fieldMoves = sweepsLeft % SWEEPS_PER_FIELD_MOVE == 0;
    evidence.setFieldMoves(fieldMoves);
    boolean latentSteps = sweepsLeft % SWEEPS_PER_LATENT_STEP == 0;
    // These two integrate out the clusters' coefficients, which the regression then draws.
    loadings.update(latentSteps, rng);
    if (latentSteps) {
      rotation.update(rng);
    }
    regression.update(!latentSteps, rng);
    if (fieldMoves) {
      exchange.update(rng);
    }
    if (latentSteps) {
      translation.update(rng);
    }
    for (ProcessStep step : processSteps) {
      if (sweepsLeft % (step.isQuick() ? SWEEPS_PER_QUICK_STEP : SWEEPS_PER_PROCESS_STEP) == 0) {
        step.update(rng);
      }
    }
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    for (int index = 0; index < processSteps.size(); index++) {
      action.accept("process" + index, processSteps.get(index));
    }
  }
}
