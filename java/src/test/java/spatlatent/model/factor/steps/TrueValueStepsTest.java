package spatlatent.model.factor.steps;

import java.nio.DoubleBuffer;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.factor.Observed;
import spatlatent.model.factor.Simulated;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.testing.Fault;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;

/** The invariance of each step for counts, known errors and time. */
class TrueValueStepsTest {
  private static final Thresholds JOINT =
      Thresholds.USUAL.with(Threshold.LITTLE_MISSING, Double.POSITIVE_INFINITY);

  /** A draw over time, with a sampler that holds its true values. */
  private record Subject(FactorState state, AtTruth chain, Rng rng) {
    Factor factor() {
      return state.factors().get(0);
    }

    FactorSteps steps() {
      return chain.steps();
    }

    void forEachIndicator(BiConsumer<TrueValueSteps, Rng> step) {
      steps().trueValues().all().forEach(own -> step.accept(own, rng));
    }
  }

  /** What a twin gets wrong. The last two break the likelihood of the true values. */
  private enum Wrong {
    NOTHING(Fault.NONE),
    PRIOR(Fault.PRIOR),
    OBSERVATIONS(Fault.LIKELIHOOD),
    VARIANCES(Fault.NONE),
    LOADINGS(Fault.NONE);

    private final Fault fault;

    Wrong(Fault fault) {
      this.fault = fault;
    }
  }

  private record Check(
      FactorSpec spec,
      Thresholds thresholds,
      BiConsumer<Subject, DoubleBuffer> claim,
      Consumer<Subject> step) {
    Check(BiConsumer<Subject, DoubleBuffer> claim, Consumer<Subject> step) {
      this(Simulated.CAR, Thresholds.USUAL, claim, step);
    }

    void failsOnlyWith(Wrong one, Wrong other) {
      Invariance.check(trials(Wrong.NOTHING), trials(one), trials(other));
    }

    void failsOnlyWith(Wrong one, Wrong other, Wrong third) {
      Invariance.check(trials(Wrong.NOTHING), trials(one), trials(other), trials(third));
    }

    Function<Rng, Trial> trials(Wrong wrong) {
      FactorPrior truth = Observed.prior(spec, Observed.UNEVEN_GAPS, Fault.NONE);
      FactorPrior assumed = Observed.prior(spec, Observed.UNEVEN_GAPS, wrong.fault);
      double growth = wrong == Wrong.VARIANCES ? 4 : 1;
      double lengthening = wrong == Wrong.LOADINGS ? -2 : 1;
      return rng -> {
        var drawn = new Observed(truth, assumed, Observed.UNEVEN_GAPS, wrong.fault, rng);
        var chain = new AtTruth(assumed, drawn.data, drawn.state, thresholds, drawn.trueValues);
        var subject = new Subject(drawn.state, chain, rng);
        double[] variances = drawn.state.variances();
        double[] loadings = subject.factor().loadings();
        Runnable run =
            () -> {
              Vectors.scale(growth, variances, variances, 3);
              Vectors.scale(lengthening, loadings, loadings, 3);
              step.accept(subject);
              Vectors.scale(1 / lengthening, loadings, loadings, 3);
              Vectors.scale(1 / growth, variances, variances, 3);
            };
        return new Trial(
            run, () -> drawn.statistics(chain.trueValues()), out -> claim.accept(subject, out));
      };
    }
  }

  private static void counts(Subject subject, DoubleBuffer out) {
    out.put(subject.chain.trueValues()[1]).put(subject.chain.trueValues()[2]);
  }

  private static DoubleBuffer shifts(Subject subject, DoubleBuffer out) {
    return out.put(subject.state.shifts().values());
  }

  @Test
  void levelsTradeAgainstShifts() {
    new Check(
            (s, out) -> {
              shifts(s, out).put(s.factor().coefficients(), 1, 2).put(s.state.coefficients(2)[0]);
              out.put(s.chain.trueValues()[2], 0, Simulated.AREAS);
            },
            s ->
                new LevelTradeStep(
                        s.steps().prior(),
                        s.steps().data(),
                        s.state,
                        0,
                        s.steps().trueValues().all())
                    .step(s.rng))
        .failsOnlyWith(Wrong.PRIOR, Wrong.LOADINGS);
  }

  @Test
  void shiftsAndTheirScale() {
    new Check(
            (s, out) -> shifts(s, out).put(s.state.shifts().scale()),
            s -> s.steps().overTime(0).redraw(s.rng))
        .failsOnlyWith(Wrong.PRIOR, Wrong.VARIANCES);
  }

  @Test
  void trueValues() {
    new Check(TrueValueStepsTest::counts, s -> s.forEachIndicator(TrueValueSteps::updateValues))
        .failsOnlyWith(Wrong.VARIANCES, Wrong.OBSERVATIONS);
  }

  @Test
  void coefficientsLoadingsAndShiftsCarryTheTrueValues() {
    new Check(
            (s, out) ->
                counts(s, shifts(s, out).put(s.factor().loadings()).put(s.state.coefficients(1))),
            s -> s.forEachIndicator(TrueValueSteps::updateRegression))
        .failsOnlyWith(Wrong.PRIOR, Wrong.VARIANCES, Wrong.OBSERVATIONS);
  }

  @Test
  void variancesCarryTheTrueValues() {
    new Check(
            (s, out) -> counts(s, out.put(s.state.variances())),
            s -> s.forEachIndicator(TrueValueSteps::updateVariance))
        .failsOnlyWith(Wrong.PRIOR, Wrong.OBSERVATIONS);
  }

  @Test
  void persistencesCarryTheTrueValues() {
    new Check(
            (s, out) -> counts(s, out.put(s.state.persistences())),
            s -> s.forEachIndicator(TrueValueSteps::updatePersistence))
        .failsOnlyWith(Wrong.VARIANCES, Wrong.OBSERVATIONS);
  }

  @Test
  void persistencesAndVariancesMoveAlongTheirRidge() {
    new Check(
            (s, out) -> counts(s, out.put(s.state.persistences()).put(s.state.variances())),
            s -> s.forEachIndicator(TrueValueSteps::updateAlongRidge))
        .failsOnlyWith(Wrong.PRIOR, Wrong.LOADINGS, Wrong.OBSERVATIONS);
  }

  @Test
  void indexShiftsCarryTheTrueValues() {
    new Check(
            (s, out) -> out.put(s.factor().index()),
            s ->
                new IndexShiftStep(
                        s.steps().data(),
                        s.state,
                        s.steps().trueValues().all(),
                        s.steps().precisions().get(0),
                        1)
                    .step(s.rng))
        .failsOnlyWith(Wrong.VARIANCES, Wrong.OBSERVATIONS);
  }

  @Test
  void errorsTradeAgainstTheIndices() {
    new Check(
            Simulated.TWO_FACTORS,
            Thresholds.USUAL,
            (s, out) -> indices(s, out.put(s.state.variances()).put(s.state.persistences())),
            s -> IntStream.range(0, 3).forEach(j -> ErrorTradeStep.update(s.steps(), j, s.rng)))
        .failsOnlyWith(Wrong.PRIOR, Wrong.LOADINGS);
  }

  @Test
  void expansionMovesTheLevelsToo() {
    var check =
        new Check(
            Simulated.TWO_FACTORS,
            Thresholds.USUAL,
            (s, out) -> indices(s, out.put(s.factor().coefficients())),
            s ->
                ExpansionStep.expand(
                    s.steps().prior(), s.steps().data(), s.state, s.steps().precisions(), s.rng));
    Invariance.check(check.trials(Wrong.NOTHING), check.trials(Wrong.PRIOR));
  }

  @Test
  void rhoAloneFixesTheRotationWithoutAField() {
    Invariance.check(rotations(0), rotations(1));
  }

  private static Function<Rng, Trial> rotations(int precisionOfFirst) {
    return new Check(
            new FactorSpec(2, Simulated.INDEPENDENT.field(), false),
            Thresholds.USUAL,
            (s, out) -> indices(s, out.put(s.factor().coefficients())),
            s ->
                new RotationStep(
                        s.state,
                        FactorStepsTest.startingAt(precisionOfFirst, s.steps().precisions()))
                    .update(s.rng))
        .trials(Wrong.NOTHING);
  }

  private static void indices(Subject subject, DoubleBuffer out) {
    subject.state.factors().forEach(factor -> out.put(factor.index()));
  }

  @ParameterizedTest
  @CsvSource({"1, true", "1, false", "2, false"})
  void collapsedStepOverTime(int factors, boolean joint) {
    new Check(
            new FactorSpec(factors, Simulated.CAR.field(), false),
            joint ? JOINT : Thresholds.USUAL,
            (s, out) -> {
              out.put(s.factor().loadings()).put(s.factor().logit()).put(s.factor().persistence());
              out.put(s.factor().index())
                  .put(s.factor().coefficients())
                  .put(s.state.coefficients(0));
              if (joint) {
                out.put(s.state.variances()).put(s.state.persistences());
              }
            },
            s -> {
              TimeStep step = s.steps().overTime(0);
              step.redraw(s.rng);
              step.step(s.rng);
              step.jump(s.rng);
            })
        .failsOnlyWith(Wrong.PRIOR, Wrong.VARIANCES);
  }

  @Test
  void lonePersistence() {
    new Check(
            new FactorSpec(2, Simulated.CAR.field(), false),
            Thresholds.USUAL,
            (s, out) -> out.put(s.factor().persistence()).put(s.factor().index()),
            s -> {
              TimeStep step = s.steps().overTime(0);
              step.redraw(s.rng);
              step.slidePersistence(s.rng);
            })
        .failsOnlyWith(Wrong.VARIANCES, Wrong.LOADINGS);
  }
}
