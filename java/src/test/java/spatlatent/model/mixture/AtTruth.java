package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import spatlatent.latent.CarriedScaleStep;
import spatlatent.latent.TermValues;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.model.mixture.steps.MemberTotals;
import spatlatent.model.mixture.steps.MixturePlan;
import spatlatent.model.mixture.steps.MixtureSteps;
import spatlatent.testing.SplitRows;

/** A chain that stands at the truth. */
final class AtTruth {
  final Simulated simulated;
  private final double priorFactor;
  final Rng rng;
  private MixtureSteps built;
  private Plan plan;
  private boolean tuned;

  /** The weight that each row is split into, or 0 to leave the rows whole. */
  double splitWeight;

  /** What the outcomes are multiplied by, to break the likelihood. */
  double outcomeFactor = 1;

  Thresholds thresholds = Thresholds.USUAL;

  AtTruth(MixtureSpec spec, double priorFactor, Rng rng) {
    this.rng = rng;
    this.priorFactor = priorFactor;
    simulated = new Simulated(spec, rng);
  }

  /** Builds the steps at the first call, which costs more than an exact draw does. */
  MixtureSteps steps() {
    if (built == null) {
      MixtureSpec spec = simulated.spec;
      var prior = MixturePrior.from(spec, Simulated.priorArrays(spec, priorFactor));
      if (outcomeFactor != 1) {
        simulated.distortOutcomes(outcomeFactor, rng);
      }
      NamedArrays arrays =
          splitWeight > 0 ? SplitRows.of(simulated.arrays, splitWeight) : simulated.arrays;
      built =
          MixtureSteps.of(prior, new MixtureData(arrays), thresholds, MixtureClaims.leading(prior));
      plan = MixturePlan.of(built);
      moveTo(simulated.truth);
    }
    return built;
  }

  private void moveTo(MixtureState state) {
    steps().state().read(DoubleBuffer.wrap(state.toArray()));
  }

  /** Tunes the metrics somewhere unrelated, at the first call: exact draws never need them. */
  MixtureSteps tunedSteps() {
    MixtureSteps steps = steps();
    if (!tuned) {
      moveTo(simulated.drawPrior(rng));
      plan.beginTuning();
      plan.endTuning();
      scatterPlaces();
      steps.carried().ifPresent(this::guessProposals);
      moveTo(simulated.truth);
      imposeLabels();
      tuned = true;
    }
    return steps;
  }

  /** Gives the area jumps what chains in three different modes would. */
  private void scatterPlaces() {
    built
        .areaJumps()
        .ifPresent(
            step -> {
              step.pool(List.of(step, step, step));
              var tuning = new NamedArrays();
              step.saveTuning(tuning);
              Arrays.setAll(tuning.get("places"), i -> 0.2 * rng.normal());
              step.restoreTuning(tuning);
            });
  }

  /** Fitting them would take far longer than the steps, and a poor reference is the harder test. */
  private void guessProposals(CarriedScaleStep step) {
    var tuning = new NamedArrays();
    step.saveTuning(tuning);
    Vectors.scale(0.3, tuning.get("spread"), tuning.get("spread"), tuning.get("spread").length);
    tuning.put("stepSize", 0.5);
    tuning.put("anchors", tuning.get("centre").clone());
    int nodes =
        built.state().fields().stream()
            .mapToInt(own -> own.prior().dimension() * own.prior().structure().graph().areas())
            .sum();
    tuning.put("reference", new double[nodes + built.prior().outcomes() * built.prior().terms()]);
    step.restoreTuning(tuning);
  }

  Plan tunedPlan() {
    tunedSteps();
    return plan;
  }

  void imposeLabels() {
    double[][] memberships = steps().pass().memberships();
    steps()
        .labels()
        .impose(
            block -> {
              for (int k = 0; k < memberships.length; k++) {
                for (int row = 0; row < block.rows(); row++) {
                  memberships[k][row] =
                      simulated.labels[(block.firstRow() + row) % Simulated.ROWS] == k ? 1 : 0;
                }
              }
            },
            rng);
  }

  /** The parameters, and functions that tie them to the data and, if asked, to the labels. */
  double[] statistics(boolean withLabels) {
    MixtureState state = built == null ? simulated.truth : built.state();
    int parameters =
        state.width() - 3 * state.components().size() - (simulated.spec.sparse() ? 1 : 0);
    DoubleBuffer out = DoubleBuffer.allocate(parameters + 16).put(state.toArray(), 0, parameters);
    double[] sums = new double[3];
    for (int row = 0; row < Simulated.ROWS; row++) {
      // A broken twin can leave a row with no density at all.
      sums[0] += Math.max(simulated.logLikelihood(state, row), Math.log(Double.MIN_NORMAL));
      if (withLabels) {
        sums[1] +=
            Math.log(Double.MIN_NORMAL + simulated.density(state, simulated.labels[row], row));
        sums[2] += Math.log(simulated.weights(state, row)[simulated.labels[row]]);
      }
    }
    state.fields().forEach(f -> out.put(f.logDensity(new double[2][f.prior().areas()])));
    return out.put(sums).array();
  }

  double[] labelStatistics() {
    DoubleBuffer out = DoubleBuffer.allocate(40);
    writeLabelTotals(out);
    return out.put(steps().labels().members(1).residuals(0).areas()).array();
  }

  void writeLabelTotals(DoubleBuffer out) {
    MixtureSteps steps = steps();
    MemberTotals members = steps.labels().members(1);
    TermValues mixing = steps.mixing().labelTotals().get(0);
    out.put(steps.state().sizes())
        .put(steps.state().firstOutcomeSums())
        .put(members.scatter().data)
        .put(members.residuals(1).coefficients())
        .put(mixing.coefficients())
        .put(mixing.dot(steps.state().mixing().logOdds().get(0).response(0)));
  }
}
