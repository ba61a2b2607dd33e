package spatlatent.model.factor;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.field.Precision;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.steps.IndexShiftStep;
import spatlatent.model.factor.steps.LevelTradeStep;
import spatlatent.model.factor.steps.TimeSampler;
import spatlatent.model.factor.steps.TrueValueSampler;
import spatlatent.model.factor.steps.TrueValueSteps;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;
import spatlatent.testing.LongTest;

/** The invariance of each step for counts, known errors and time. */
class TrueValueStepsTest {
  private static final double[] TIMES = Observed.UNEVEN_GAPS;

  /** A draw, with a sampler that holds its true values. */
  private record Subject(FactorPrior prior, Observed drawn, TrueValueSampler sampler, Rng rng) {
    FactorState state() {
      return drawn.state;
    }

    Factor factor() {
      return drawn.state.factors().get(0);
    }

    void forEachIndicator(BiConsumer<TrueValueSteps, Rng> step) {
      sampler.indicators().forEach(own -> step.accept(own, rng));
    }
  }

  /** How a step is broken. */
  private enum Fault {
    NONE,
    WRONG_PRIOR,
    WRONG_VARIANCES,
    WRONG_LOADINGS
  }

  private static void check(
      FactorSpec spec,
      double[] gaps,
      Fault fault,
      BiConsumer<Subject, DoubleBuffer> claim,
      Consumer<Subject> step) {
    Invariance.check(
        trials(spec, gaps, Fault.NONE, claim, step), trials(spec, gaps, fault, claim, step));
  }

  private static Function<Rng, Trial> trials(
      FactorSpec spec,
      double[] gaps,
      Fault fault,
      BiConsumer<Subject, DoubleBuffer> claim,
      Consumer<Subject> step) {
    FactorPrior truth = Observed.prior(spec, gaps, 1);
    FactorPrior assumed = fault == Fault.WRONG_PRIOR ? Observed.prior(spec, gaps, 2.5) : truth;
    double growth = fault == Fault.WRONG_VARIANCES ? 4 : 1;
    double lengthening = fault == Fault.WRONG_LOADINGS ? -2 : 1;
    return rng -> {
      var drawn = new Observed(truth, assumed, gaps, rng);
      var sampler = new TrueValueSampler(assumed, drawn.data, drawn.state, rng);
      IntStream.range(0, 3).forEach(j -> sampler.indicators().get(j).set(drawn.trueValues[j]));
      var subject = new Subject(assumed, drawn, sampler, rng);
      double[] variances = drawn.state.variances();
      double[] loadings = drawn.state.factors().get(0).loadings();
      Runnable run =
          () -> {
            Vectors.scale(growth, variances, variances, 3);
            Vectors.scale(lengthening, loadings, loadings, 3);
            step.accept(subject);
            Vectors.scale(1 / lengthening, loadings, loadings, 3);
            Vectors.scale(1 / growth, variances, variances, 3);
          };
      return new Trial(run, () -> statistics(subject), out -> claim.accept(subject, out));
    };
  }

  /** The parameters, and how well each level of the model fits the one above it. */
  private static double[] statistics(Subject subject) {
    FactorState state = subject.state();
    DoubleStream.Builder out = DoubleStream.builder();
    Arrays.stream(state.toArray()).forEach(out);
    for (int j = 0; j < 3; j++) {
      double[] values = subject.sampler.indicators().get(j).values();
      double[] errors = Vectors.difference(values, state.means(j));
      out.add(Vectors.dot(errors, state.errorPrecision(j).times(errors), errors.length));
      var likelihood = subject.drawn.data.measurements().get(j).expand(values);
      out.add(Vectors.sum(likelihood.values(), 0, errors.length)).add(errors[2]).add(values[5]);
      out.add(Vectors.dot(likelihood.slopes(), errors, errors.length));
    }
    Arrays.stream(state.shifts().values())
        .forEach(shift -> out.add(Math.abs(shift) / state.shifts().scale()));
    double[] field = state.fieldValues(subject.factor());
    double[] first = Arrays.copyOf(field, Simulated.AREAS);
    Precision precision = subject.prior.newPrecision().at(subject.factor().logit()[0]);
    out.add(Vectors.dot(first, precision.times(first), first.length));
    out.add(Vectors.dot(field, state.indexPrecision(subject.factor()).times(field), field.length));
    return out.build().toArray();
  }

  private static void counts(Subject subject, DoubleBuffer out) {
    subject.sampler.indicators().subList(1, 3).forEach(own -> out.put(own.values()));
  }

  private static DoubleBuffer shifts(Subject subject, DoubleBuffer out) {
    return out.put(subject.state().shifts().values());
  }

  @ParameterizedTest
  @EnumSource(names = {"WRONG_PRIOR", "WRONG_LOADINGS"})
  void levelsTradeAgainstShifts(Fault fault) {
    check(
        Simulated.CAR,
        TIMES,
        fault,
        (s, out) -> {
          shifts(s, out).put(s.factor().coefficients(), 1, 2).put(s.state().coefficients(2)[0]);
          out.put(s.sampler.indicators().get(2).values(), 0, Simulated.AREAS);
        },
        s ->
            new LevelTradeStep(s.prior, s.drawn.data, s.state(), s.sampler.indicators())
                .step(s.rng));
  }

  @ParameterizedTest
  @EnumSource(names = {"WRONG_PRIOR", "WRONG_VARIANCES"})
  void shiftsAndTheirScale(Fault fault) {
    check(
        Simulated.CAR,
        TIMES,
        fault,
        (s, out) -> shifts(s, out).put(s.state().shifts().scale()),
        s -> new TimeSampler(s.prior, s.drawn.data, s.state(), true).redraw(s.rng));
  }

  @Test
  void trueValues() {
    check(
        Simulated.CAR,
        TIMES,
        Fault.WRONG_VARIANCES,
        TrueValueStepsTest::counts,
        s -> s.forEachIndicator(TrueValueSteps::updateValues));
  }

  @ParameterizedTest
  @EnumSource(names = {"WRONG_PRIOR", "WRONG_VARIANCES"})
  void coefficientsLoadingsAndShiftsCarryTheTrueValues(Fault fault) {
    check(
        Simulated.CAR,
        TIMES,
        fault,
        (s, out) ->
            counts(s, shifts(s, out).put(s.factor().loadings()).put(s.state().coefficients(1))),
        s -> s.forEachIndicator(TrueValueSteps::updateRegression));
  }

  @Test
  void variancesCarryTheTrueValues() {
    check(
        Simulated.CAR,
        TIMES,
        Fault.WRONG_PRIOR,
        (s, out) -> counts(s, out.put(s.state().variances())),
        s -> s.forEachIndicator(TrueValueSteps::updateVariance));
  }

  @Test
  void persistencesCarryTheTrueValues() {
    check(
        Simulated.CAR,
        TIMES,
        Fault.WRONG_VARIANCES,
        (s, out) -> counts(s, out.put(s.state().persistences())),
        s -> s.forEachIndicator(TrueValueSteps::updatePersistence));
  }

  @ParameterizedTest
  @EnumSource(names = {"WRONG_PRIOR", "WRONG_LOADINGS"})
  void persistencesAndVariancesMoveAlongTheirRidge(Fault fault) {
    check(
        Simulated.CAR,
        TIMES,
        fault,
        (s, out) -> counts(s, out.put(s.state().persistences()).put(s.state().variances())),
        s -> s.forEachIndicator(TrueValueSteps::updateAlongRidge));
  }

  @Test
  void indexShiftsCarryTheTrueValues() {
    check(
        Simulated.CAR,
        TIMES,
        Fault.WRONG_VARIANCES,
        (s, out) -> out.put(s.factor().index()),
        s -> {
          var step =
              new IndexShiftStep(
                  s.drawn.data,
                  s.state(),
                  s.sampler.indicators(),
                  s.factor(),
                  s.prior.newPrecision(),
                  1);
          step.shift(0, 3, s.rng);
          IntStream.range(0, 3).forEach(t -> step.shift(t, t + 1, s.rng));
        });
  }

  @ParameterizedTest
  @CsvSource({"true, WRONG_PRIOR", "false, WRONG_PRIOR", "false, WRONG_VARIANCES"})
  void collapsedStepOverTime(boolean movesAll, Fault fault) {
    check(
        Simulated.CAR,
        TIMES,
        fault,
        (s, out) -> {
          out.put(s.factor().loadings()).put(s.factor().logit()).put(s.factor().persistence());
          out.put(s.factor().index()).put(s.factor().coefficients()).put(s.state().coefficients(0));
          if (movesAll) {
            out.put(s.state().variances()).put(s.state().persistences());
          }
        },
        s -> {
          var sampler = new TimeSampler(s.prior, s.drawn.data, s.state(), movesAll);
          var tuning = new NamedArrays();
          sampler.saveTuning(tuning);
          tuning.put("time.stepSize", movesAll ? 0.25 : 0.6);
          sampler.restoreTuning(tuning);
          sampler.step(s.rng);
        });
  }

  @LongTest
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void wholeIterationOverTime(boolean movesAll) {
    check(
        Simulated.CAR,
        TIMES,
        Fault.WRONG_PRIOR,
        (s, out) -> counts(s, out.put(s.state().toArray())),
        s -> {
          var tuning = new NamedArrays();
          s.sampler.saveTuning(tuning);
          new TimeSampler(s.prior, s.drawn.data, s.state(), movesAll)
              .saveTuning(tuning.within("plain"));
          tuning.put("movesAll", movesAll ? 1 : 0);
          tuning.put("plain.time.stepSize", movesAll ? 0.25 : 0.6);
          s.sampler.restoreTuning(tuning);
          s.sampler.step(s.rng);
        });
  }

  /** The plain sampler leaves the true values of missing cells behind, so they are drawn last. */
  @LongTest
  @Test
  void wholeIterationWithTwoFactors() {
    check(
        Simulated.TWO_FACTORS,
        Observed.ONE_TIME,
        Fault.WRONG_PRIOR,
        (s, out) -> counts(s, out.put(s.state().toArray())),
        s -> {
          var tuning = new NamedArrays();
          s.sampler.saveTuning(tuning);
          tuning.put(
              "plain.nonCentred.deviations", DoubleStream.generate(() -> 0.1).limit(9).toArray());
          tuning.put("plain.nonCentred.stepSize", 1.8);
          tuning.put("plain.logit0.stepSize", 2);
          tuning.put("plain.logit1.stepSize", 2);
          s.sampler.restoreTuning(tuning);
          s.sampler.step(s.rng);
          s.forEachIndicator(TrueValueSteps::updateValues);
        });
  }
}
