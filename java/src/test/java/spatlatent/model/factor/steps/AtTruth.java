package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.FieldTable;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;

/** A sampler that stands at an exact draw, with tuning that does not depend on that draw. */
public final class AtTruth {
  /** By kernel. They suit the smallest map. */
  private static final Map<String, Double> STEP_SIZES =
      Map.of(
          "surrogate",
          0.3,
          "hamiltonian",
          1.5,
          "dependence",
          2.0,
          "joint",
          0.25,
          "persistence",
          0.6);

  private final Supplier<FactorSampler> maker;
  private final double[][] trueValues;
  private FactorSampler sampler;

  /** Takes any true values. The sampler is made at first use, which an exact draw never needs. */
  public AtTruth(
      FactorPrior prior,
      FactorData data,
      FactorState state,
      Thresholds thresholds,
      double[]... trueValues) {
    this.trueValues = trueValues;
    maker =
        () ->
            new FactorSampler(
                prior, data, state, () -> new FieldTable(prior, data).coarse(), thresholds);
  }

  private FactorSampler sampler() {
    if (sampler == null) {
      sampler = maker.get();
      for (int j = 0; j < trueValues.length; j++) {
        sampler.steps().trueValues().of(j).set(trueValues[j]);
      }
      sampler.choosePlan();
      tune();
    }
    return sampler;
  }

  private void tune() {
    var tuning = new NamedArrays();
    sampler.saveTuning(tuning);
    for (String name : tuning.names()) {
      if (name.endsWith(".stepSize")) {
        tuning.put(name, STEP_SIZES.get(name.replaceAll("plan\\.|\\d.*", "")));
      } else if (name.endsWith(".deviations")) {
        Arrays.fill(tuning.get(name), 0.35 / Math.sqrt(sampler.steps().data().areas()));
      }
    }
    sampler.restoreTuning(tuning);
  }

  FactorSteps steps() {
    return sampler().steps();
  }

  public Plan plan() {
    return sampler().plan();
  }

  /**
   * With one time an iteration leaves missing cells' true values behind, so they are drawn last.
   */
  public void iterate(Rng rng) {
    sampler().step(rng);
    if (!steps().data().hasTimes()) {
      steps().trueValues().update(rng);
    }
  }

  public double[][] trueValues() {
    return sampler == null
        ? trueValues
        : steps().trueValues().all().stream().map(TrueValueSteps::values).toArray(double[][]::new);
  }
}
