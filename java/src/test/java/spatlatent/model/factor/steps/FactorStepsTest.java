package spatlatent.model.factor.steps;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.model.factor.Simulated;
import spatlatent.model.factor.Simulated.Gaps;
import spatlatent.model.factor.likelihood.CollapsedLikelihood;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;
import spatlatent.testing.LongTest;

/**
 * Each step's invariance. Each has a twin with a broken prior, and one with broken data if it reads
 * them.
 */
class FactorStepsTest {
  private interface Step {
    Runnable prepare(FactorPrior prior, Simulated simulated, Rng rng);
  }

  private static Function<Rng, Trial> trials(
      FactorSpec spec, Fault fault, BiConsumer<FactorState, DoubleBuffer> claim, Step step) {
    FactorPrior truth = Simulated.prior(spec);
    FactorPrior assumed = Simulated.prior(spec, 1, fault);
    return rng -> {
      var simulated = new Simulated(truth, Gaps.PATCHY, fault, rng);
      return new Trial(
          step.prepare(assumed, simulated, rng),
          simulated::statistics,
          out -> claim.accept(simulated.state, out));
    };
  }

  private static void check(
      FactorSpec spec, BiConsumer<FactorState, DoubleBuffer> claim, Step step) {
    Invariance.checkWithFaults(fault -> trials(spec, fault, claim, step));
  }

  private static void coefficients(FactorState state, DoubleBuffer out) {
    for (int j = 0; j < Simulated.INDICATORS; j++) {
      out.put(state.coefficients(j));
    }
  }

  private static void regressions(FactorState state, DoubleBuffer out) {
    coefficients(state, out);
    state.factors().forEach(factor -> out.put(factor.loadings()));
  }

  /** What the first factor's collapsed likelihood integrates out. */
  private static void integratedOut(FactorState state, DoubleBuffer out) {
    coefficients(state, out);
    out.put(state.factors().get(0).index()).put(state.factors().get(0).coefficients());
  }

  private static void rotated(FactorState state, DoubleBuffer out) {
    state.factors().forEach(f -> out.put(f.loadings()).put(f.index()).put(f.coefficients()));
  }

  private static DependenceStep dependenceStep(FactorPrior prior, Simulated simulated) {
    var likelihood = new CollapsedLikelihood(prior, simulated.data, simulated.state);
    return new DependenceStep(
        prior, simulated.data, simulated.state, simulated.precisions().get(0), likelihood);
  }

  @Test
  void errorVariances() {
    check(
        Simulated.TWO_FACTORS,
        (state, out) -> out.put(state.variances()),
        (prior, s, rng) -> () -> new IndicatorSteps(prior, s.data, s.state).updateVariances(rng));
  }

  @Test
  void coefficientsAndLoadings() {
    check(
        Simulated.TWO_FACTORS,
        FactorStepsTest::regressions,
        (prior, s, rng) -> () -> new IndicatorSteps(prior, s.data, s.state).updateRegressions(rng));
  }

  @ParameterizedTest
  @MethodSource("spatlatent.model.factor.Simulated#allKinds")
  void indexAndCoefficients(FactorSpec spec) {
    check(
        spec,
        FactorStepsTest::integratedOut,
        (prior, simulated, rng) -> () -> dependenceStep(prior, simulated).redraw(rng));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void dependenceStep(boolean learned) {
    check(
        Simulated.TWO_FACTORS,
        (state, out) -> {
          integratedOut(state, out);
          out.put(state.factors().get(0).logit()).put(state.factors().get(0).loadings());
        },
        (prior, simulated, rng) -> {
          DependenceStep step = dependenceStep(prior, simulated);
          var tuning = new NamedArrays();
          tuning.put("stepSize", 2);
          if (learned) {
            tuning.put("proposal.means0", -1, 2);
            tuning.put("proposal.deviations0", 0.7, 1.5);
            tuning.put("proposal.means1", 0.5, 3);
            tuning.put("proposal.deviations1", 1, 0.5);
          }
          step.restoreTuning(tuning);
          return () -> {
            step.redraw(rng);
            step.step(rng);
          };
        });
  }

  @Test
  void areaGibbsIsInvariantButNotWithThePrecisionsSwapped() {
    BiConsumer<FactorState, DoubleBuffer> indices =
        (state, out) -> state.factors().forEach(factor -> out.put(factor.index()));
    Invariance.check(
        trials(Simulated.TWO_FACTORS, Fault.NONE, indices, areaGibbs(0)),
        trials(Simulated.TWO_FACTORS, Fault.NONE, indices, areaGibbs(1)),
        trials(Simulated.TWO_FACTORS, Fault.LIKELIHOOD, indices, areaGibbs(0)));
  }

  private static Step areaGibbs(int precisionOfFirst) {
    return (prior, s, rng) -> {
      var step = new AreaGibbsStep(s.data, s.state, startingAt(precisionOfFirst, s.precisions()));
      return () -> step.update(rng);
    };
  }

  static List<IndexPrecision> startingAt(int first, List<IndexPrecision> two) {
    return List.of(two.get(first), two.get(1 - first));
  }

  /** The prior seldom gives a logit from which to jump, so these are drawn until it does. */
  @LongTest
  @Test
  void jumpIsInvariantAmongStrongDependences() {
    Invariance.checkWithFaults(FactorStepsTest::jumps);
  }

  private static Function<Rng, Trial> jumps(Fault fault) {
    FactorPrior truth = Simulated.prior(Simulated.CAR);
    FactorPrior assumed = Simulated.prior(Simulated.CAR, 1, fault);
    return rng -> {
      Simulated simulated =
          Stream.generate(() -> new Simulated(truth, Gaps.PATCHY, fault, rng))
              .filter(s -> s.state.factors().get(0).logit()[0] > DependenceStep.NEAREST_JUMP)
              .findFirst()
              .orElseThrow();
      DependenceStep step = dependenceStep(assumed, simulated);
      step.logDensity();
      return new Trial(
          () -> IntStream.range(0, 5).forEach(i -> step.jump(rng)),
          simulated::statistics,
          out -> out.put(simulated.state.factors().get(0).logit()));
    };
  }

  @Test
  void nonCentredStep() {
    check(
        Simulated.TWO_FACTORS,
        (state, out) -> {
          regressions(state, out);
          out.put(state.variances());
          state.factors().forEach(factor -> out.put(factor.index()));
        },
        (prior, s, rng) -> {
          var step = new NonCentredStep(prior, s.data, s.state, s.precisions());
          var tuning = new NamedArrays();
          tuning.put("deviations", DoubleStream.generate(() -> 0.15).limit(9).toArray());
          tuning.put("steps.stepSize", 1.5);
          tuning.put("length.reach", 4);
          step.restoreTuning(tuning);
          return () -> step.step(rng);
        });
  }

  @Test
  void expansionStep() {
    BiConsumer<FactorState, DoubleBuffer> claim =
        (state, out) -> {
          rotated(state, out);
          coefficients(state, out);
        };
    Step step =
        (prior, s, rng) -> {
          List<IndexPrecision> precisions = s.precisions();
          return () -> ExpansionStep.expand(prior, s.data, s.state, precisions, rng);
        };
    Invariance.check(
        trials(Simulated.TWO_FACTORS, Fault.NONE, claim, step),
        trials(Simulated.TWO_FACTORS, Fault.PRIOR, claim, step));
  }

  @Test
  void rotationIsInvariantButNotWithThePrecisionsSwapped() {
    Invariance.check(
        trials(Simulated.TWO_FACTORS, Fault.NONE, FactorStepsTest::rotated, rotation(0)),
        trials(Simulated.TWO_FACTORS, Fault.NONE, FactorStepsTest::rotated, rotation(1)));
  }

  private static Step rotation(int precisionOfFirst) {
    return (prior, s, rng) -> {
      var step = new RotationStep(s.state, startingAt(precisionOfFirst, s.precisions()));
      return () -> step.update(rng);
    };
  }
}
