package spatlatent.model.partition;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.labels.LabelSampler;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance;
import spatlatent.testing.Recorded;

/**
 * A state at an exact draw, in a model that may be broken: with wrong priors and distances, or with
 * wrong outcomes. It is judged by the true model.
 */
final class Twin {
  private static final double DISTORTION = 4;

  final PartitionModel model;
  final PartitionState state;
  private final Simulated truth;

  Twin(Tiny tiny, Fault fault, Rng rng) {
    truth = new Simulated(tiny.model(), tiny.arrays(1), rng);
    NamedArrays arrays = tiny.arrays(fault == Fault.PRIOR ? DISTORTION : 1);
    double[][] values = truth.model.data().values;
    boolean exact = tiny.records().isEmpty();
    if (!exact) {
      record(arrays, tiny.records(), fault, rng);
    }
    model = new PartitionModel(tiny.spec(), arrays);
    state = model.newState();
    boolean broken = exact && fault == Fault.LIKELIHOOD;
    for (int row = 0; row < values.length; row++) {
      Vectors.scale(broken ? DISTORTION : 1, values[row], state.data.values[row], tiny.outcomes());
      state.data.values[row][0] *= broken ? -1 : 1;
    }
    state.read(DoubleBuffer.wrap(Simulated.drawOf(truth.state)));
  }

  private void record(NamedArrays arrays, List<Recorded> ways, Fault fault, Rng rng) {
    double[][] values = truth.model.data().values;
    double[] given = arrays.get("outcomes");
    Arrays.setAll(given, i -> 0 * given[i] + values[i % values.length][i / values.length]);
    Recorded.record(arrays, ways, fault == Fault.LIKELIHOOD ? 1.5 : 0, rng);
    if (arrays.has("noErrors")) {
      arrays.put("errorFree", 1);
    }
  }

  /** Inexact outcomes' true values are part of the state, and are tied to what was recorded. */
  private DoubleStream takeTrueValues() {
    DoubleStream.Builder ties = DoubleStream.builder();
    for (int row = 0; row < state.data.rows() && state.data.family.isMeasured(); row++) {
      for (int j : state.data.observed(row)) {
        truth.model.data().values[row][j] = state.data.values[row][j];
        ties.add(state.data.values[row][j] - state.data.measurements.get(j).estimate(row));
      }
    }
    return ties.build();
  }

  /** Takes whether the step leaves stale the coefficients and field that it integrates out. */
  Invariance.Trial trial(Runnable step, boolean marginal, List<Part> claim) {
    return new Invariance.Trial(
        step,
        () -> {
          truth.state.read(DoubleBuffer.wrap(Simulated.drawOf(state)));
          double[] ties = takeTrueValues().toArray();
          return Vectors.concatenate(statistics(truth.state, marginal), ties);
        },
        out -> claim.forEach(part -> part.write(state, out)));
  }

  private double[] statistics(PartitionState judged, boolean marginal) {
    double[] draw = Simulated.drawOf(judged);
    int bySite = Tiny.X.length * judged.data.effects() + Vectors.concatenate(judged.field).length;
    DoubleStream.Builder values = DoubleStream.builder();
    Arrays.stream(draw, 0, draw.length - (marginal ? bySite : 0)).forEach(values::add);
    LabelSampler labelSampler = StepChecks.labelSampler(truth.model, judged);
    values.add(labelSampler.clustering().prior().logScore());
    values.add(
        Arrays.stream(judged.partition.clusters())
            .mapToDouble(labelSampler.clustering()::logScore)
            .sum());
    if (truth.model.spec().hasGlobalField()) {
      GlobalProcess process = StepChecks.process(judged);
      for (int j = 0; j < process.count(); j++) {
        double[] latent = process.latent(j);
        values.add(
            Vectors.dot(latent, process.precision(j).times(latent), latent.length)
                / process.parameters(j).variance());
      }
    }
    if (!marginal) {
      addStandardised(judged, values);
    } else if (judged.prior.process().atPoints().isPresent()) {
      values.add(Enumeration.logLikelihood(judged, truth.labels(), -1));
    }
    return values.build().toArray();
  }

  private static void addStandardised(PartitionState judged, DoubleStream.Builder values) {
    double[] errors = new double[judged.data.outcomes];
    double[] bySite = new double[Tiny.X.length];
    for (int row = 0; row < judged.data.rows(); row++) {
      bySite[judged.data.siteOf[row]] +=
          judged.errorsOf(row, errors).distributionOf(row).innerProduct(errors, errors);
    }
    Arrays.stream(bySite).forEach(values::add);
    values.add(Arrays.stream(bySite).sum());
    double[] departure = judged.effects.get(judged.partition.label(0)).clone();
    Vectors.addScaled(-1, judged.coefficients, departure, departure.length);
    Arrays.stream(Dense.times(judged.betweenCovariance.whitener(), departure)).forEach(values::add);
  }
}
