package spatlatent.model.factor;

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
import spatlatent.field.Precision;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.likelihood.CollapsedLikelihood;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.steps.AreaGibbsStep;
import spatlatent.model.factor.steps.DependenceStep;
import spatlatent.model.factor.steps.ExpansionStep;
import spatlatent.model.factor.steps.IndicatorSteps;
import spatlatent.model.factor.steps.NonCentredStep;
import spatlatent.model.factor.steps.RotationStep;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;
import spatlatent.testing.LongTest;

/** Each step's invariance. Unless a test says otherwise, the broken step assumes a wrong prior. */
class FactorStepsTest {
  static List<FactorSpec> allKinds() {
    return List.of(Simulated.CAR, Simulated.TWO_FACTORS, Simulated.PROCESS, Simulated.INDEPENDENT);
  }

  private interface Step {
    Runnable prepare(FactorPrior prior, Simulated simulated, Rng rng);
  }

  private static Function<Rng, Trial> trials(
      FactorSpec spec, double priorFactor, BiConsumer<FactorState, DoubleBuffer> claim, Step step) {
    FactorPrior truth = Simulated.prior(spec, 1);
    FactorPrior assumed = Simulated.prior(spec, priorFactor);
    return rng -> {
      var simulated = new Simulated(truth, rng);
      return new Trial(
          step.prepare(assumed, simulated, rng),
          () -> statistics(truth, simulated),
          out -> claim.accept(simulated.state, out));
    };
  }

  static double[] statistics(FactorPrior prior, Simulated simulated) {
    FactorState state = simulated.state;
    DoubleBuffer out = DoubleBuffer.allocate(state.width() + 9).put(simulated.toArray());
    for (int j = 0; j < Simulated.INDICATORS; j++) {
      out.put(
          Vectors.dot(state.errors(j), state.errors(j), Simulated.AREAS) / state.variances()[j]);
    }
    for (Factor factor : state.factors()) {
      double[] values = state.fieldValues(factor);
      double[] product = prior.newPrecision().at(factor.logit()[0]).times(values);
      out.put(Vectors.dot(values, product, Simulated.AREAS));
      out.put(Vectors.dot(factor.loadings(), factor.loadings(), Simulated.INDICATORS));
    }
    return out.array();
  }

  private static void check(
      FactorSpec spec, BiConsumer<FactorState, DoubleBuffer> claim, Step step) {
    Invariance.check(trials(spec, 1, claim, step), trials(spec, 2.5, claim, step));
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

  private static DependenceStep logitStep(FactorPrior prior, Simulated simulated) {
    var likelihood = new CollapsedLikelihood(prior, simulated.data, simulated.state);
    return new DependenceStep(
        prior, simulated.data, simulated.state, simulated.state.factors().get(0), likelihood);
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
  @MethodSource("allKinds")
  void indexAndCoefficients(FactorSpec spec) {
    check(
        spec,
        FactorStepsTest::integratedOut,
        (prior, simulated, rng) -> () -> logitStep(prior, simulated).redraw(rng));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void logitStep(boolean learned) {
    check(
        Simulated.TWO_FACTORS,
        (state, out) -> {
          integratedOut(state, out);
          out.put(state.factors().get(0).logit()).put(state.factors().get(0).loadings());
        },
        (prior, simulated, rng) -> {
          DependenceStep step = logitStep(prior, simulated);
          var tuning = new NamedArrays();
          tuning.put("stepSize", 2);
          if (learned) {
            tuning.put("proposal.means0", -1, 2);
            tuning.put("proposal.deviations0", 0.7, 1.5);
            tuning.put("proposal.means1", 0.5, 3);
            tuning.put("proposal.deviations1", 1, 0.5);
          }
          step.restoreTuning(tuning);
          return () -> step.step(rng);
        });
  }

  @Test
  void areaGibbsIsInvariantButNotWithThePrecisionsSwapped() {
    BiConsumer<FactorState, DoubleBuffer> indices =
        (state, out) -> state.factors().forEach(factor -> out.put(factor.index()));
    Invariance.check(
        trials(Simulated.TWO_FACTORS, 1, indices, areaGibbs(0)),
        trials(Simulated.TWO_FACTORS, 1, indices, areaGibbs(1)));
  }

  private static Step areaGibbs(int precisionOfFirst) {
    return (prior, s, rng) -> {
      List<Precision> own = precisions(prior, s);
      List<Precision> assumed = List.of(own.get(precisionOfFirst), own.get(1 - precisionOfFirst));
      return () -> new AreaGibbsStep(s.data, s.state).update(assumed, rng);
    };
  }

  /** The prior seldom gives a logit from which to jump, so these are drawn until it does. */
  @LongTest
  @Test
  void jumpIsInvariantAmongStrongDependences() {
    Invariance.check(jumps(1), jumps(2.5));
  }

  private static Function<Rng, Trial> jumps(double priorFactor) {
    FactorPrior truth = Simulated.prior(Simulated.CAR, 1);
    FactorPrior assumed = Simulated.prior(Simulated.CAR, priorFactor);
    return rng -> {
      Simulated simulated =
          Stream.generate(() -> new Simulated(truth, rng))
              .filter(s -> s.state.factors().get(0).logit()[0] > DependenceStep.NEAREST_JUMP)
              .findFirst()
              .orElseThrow();
      DependenceStep step = logitStep(assumed, simulated);
      step.refresh();
      return new Trial(
          () -> IntStream.range(0, 5).forEach(i -> step.jump(rng)),
          () -> statistics(truth, simulated),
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
          List<Precision> precisions = precisions(prior, s);
          var step = new NonCentredStep(prior, s.data, s.state, () -> precisions);
          var tuning = new NamedArrays();
          tuning.put("deviations", DoubleStream.generate(() -> 0.15).limit(9).toArray());
          tuning.put("stepSize", 1.5);
          tuning.put("reach", 4);
          step.restoreTuning(tuning);
          return () -> step.step(rng);
        });
  }

  @Test
  void expansionStep() {
    check(
        Simulated.TWO_FACTORS,
        (state, out) -> {
          rotated(state, out);
          coefficients(state, out);
        },
        (prior, s, rng) -> {
          List<Precision> precisions = precisions(prior, s);
          return () -> ExpansionStep.expand(prior, s.data, s.state, precisions, rng);
        });
  }

  static List<Precision> precisions(FactorPrior prior, Simulated simulated) {
    return simulated.state.factors().stream()
        .map(factor -> prior.newPrecision().at(factor.logit()[0]))
        .toList();
  }

  @Test
  void rotationIsInvariantButNotWithThePrecisionsSwapped() {
    Invariance.check(
        trials(Simulated.TWO_FACTORS, 1, FactorStepsTest::rotated, rotation(0)),
        trials(Simulated.TWO_FACTORS, 1, FactorStepsTest::rotated, rotation(1)));
  }

  private static Step rotation(int precisionOfFirst) {
    return (prior, simulated, rng) -> {
      List<Factor> factors = simulated.state.factors();
      List<Precision> precisions = precisions(prior, simulated);
      return () ->
          RotationStep.rotate(
              simulated.state,
              factors.get(0),
              precisions.get(precisionOfFirst),
              factors.get(1),
              precisions.get(1 - precisionOfFirst),
              rng);
    };
  }
}
