package spatlatent.model.partition;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.labels.LabelSampler;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.testing.Invariance;

/** Invariance tests of a step, whose broken twin has wrong priors, distances and outcomes. */
final class StepChecks {
  private static final double DISTORTION = 4;

  private StepChecks() {}

  @FunctionalInterface
  interface Step {
    void apply(PartitionModel model, PartitionState state, Rng rng);
  }

  static LabelSampler labelSampler(PartitionModel model, PartitionState state) {
    Evidence evidence = model.evidence(state);
    LabelSampler labelSampler = model.labels().labelSampler(state, evidence);
    evidence.refresh();
    labelSampler.clustering().prior().refresh();
    return labelSampler;
  }

  static GlobalProcess process(PartitionState state) {
    var process = new GlobalProcess(state);
    process.refresh();
    return process;
  }

  static void check(Tiny tiny, Step step, Part... claim) {
    check(
        distortion -> new PartitionModel(tiny.spec(), tiny.arrays(distortion)), false, step, claim);
  }

  /** For a step that leaves stale what it integrates out. */
  static void checkMarginal(Tiny tiny, Step step, Part... claim) {
    check(
        distortion -> new PartitionModel(tiny.spec(), tiny.arrays(distortion)), true, step, claim);
  }

  static void check(
      DoubleFunction<PartitionModel> models, boolean marginal, Step step, Part... claim) {
    Invariance.check(
        rng -> trial(models, 1, marginal, step, claim, rng),
        rng -> trial(models, DISTORTION, marginal, step, claim, rng));
  }

  private static Invariance.Trial trial(
      DoubleFunction<PartitionModel> models,
      double distortion,
      boolean marginal,
      Step step,
      Part[] claim,
      Rng rng) {
    var truth = new Simulated(models.apply(1), rng);
    PartitionModel model = models.apply(distortion);
    for (int row = 0; row < Tiny.SITE.length; row++) {
      double[] values = truth.model.data().values[row];
      Vectors.scale(distortion, values, model.data().values[row], values.length);
      model.data().values[row][0] *= distortion == 1 ? 1 : -1;
    }
    var state = model.newState();
    state.read(DoubleBuffer.wrap(Simulated.drawOf(truth.state)));
    return new Invariance.Trial(
        () -> step.apply(model, state, rng),
        () -> {
          truth.state.read(DoubleBuffer.wrap(Simulated.drawOf(state)));
          return statistics(truth, marginal);
        },
        out -> Arrays.stream(claim).forEach(part -> part.write(state, out)));
  }

  private static double[] statistics(Simulated truth, boolean marginal) {
    PartitionState state = truth.state;
    double[] draw = Simulated.drawOf(state);
    int bySite = Tiny.X.length * (state.data.effects() + state.field.length);
    DoubleStream.Builder values = DoubleStream.builder();
    Arrays.stream(draw, 0, draw.length - (marginal ? bySite : 0)).forEach(values::add);
    LabelSampler labelSampler = labelSampler(truth.model, state);
    values.add(labelSampler.clustering().prior().logScore());
    values.add(Enumeration.logLikelihood(state, truth.labels(), -1));
    values.add(
        Arrays.stream(state.partition.clusters())
            .mapToDouble(labelSampler.clustering()::logScore)
            .sum());
    if (truth.model.spec().hasGlobalField()) {
      GlobalProcess process = process(state);
      for (int j = 0; j < process.count(); j++) {
        double[] latent = process.latent(j);
        values.add(
            Vectors.dot(latent, process.precision(j).times(latent), latent.length)
                / process.parameters(j).variance());
      }
    }
    if (!marginal) {
      addStandardised(state, values);
    }
    return values.build().toArray();
  }

  private static void addStandardised(PartitionState state, DoubleStream.Builder values) {
    double[] errors = new double[state.data.outcomes];
    for (int row = 0; row < state.data.rows(); row++) {
      values.add(state.errorsOf(row, errors).distributionOf(row).innerProduct(errors, errors));
    }
    double[] departure = state.effects.get(0).clone();
    Vectors.addScaled(-1, state.coefficients, departure, departure.length);
    Arrays.stream(Dense.times(state.betweenCovariance.whitener(), departure)).forEach(values::add);
  }
}
