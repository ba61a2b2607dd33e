package spatlatent.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.Dense;
import spatlatent.math.DifferentiableDensity;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.testing.Invariance;
import spatlatent.threads.Work;

class TuningTest {
  /** Eigenvalues that lie close together are what cost a Lanczos basis its orthogonality. */
  @Test
  void theCorrectedMassMatrixIsTheCurvatureAboveItsFloor() {
    double[] curvatures =
        IntStream.range(0, 30)
            .mapToDouble(i -> i == 0 ? 1e4 : i == 1 ? -3 : 1 + 0.01 * i)
            .toArray();
    DMatrixRMaj mass = CommonOps_DDRM.identity(curvatures.length);
    CommonOps_DDRM.scale(2, mass);
    DMatrixRMaj hessian = CommonOps_DDRM.diag(curvatures);
    CommonOps_DDRM.changeSign(hessian);
    DMatrixRMaj corrected =
        Dense.plus(
            mass, 1, LanczosCurvature.correction(mass, step -> Dense.times(hessian, step), 0.2));
    for (int i = 0; i < curvatures.length; i++) {
      for (int j = 0; j < curvatures.length; j++) {
        assertEquals(i == j ? Math.max(0.4, curvatures[i]) : 0, corrected.get(i, j), 1e-6);
      }
    }
  }

  /** Returns a kernel that moves one variable as an autoregression, for some work. */
  private static Entry autoregression(double[] state, int index, double correlation, double work) {
    return Entry.draw(
        "variable " + index,
        "one variable",
        rng -> {
          state[index] =
              correlation * state[index] + Math.sqrt(1 - correlation * correlation) * rng.normal();
          Work.add(work);
        });
  }

  private static void warmUp(Tunable tuned, Runnable step, int rounds) {
    for (int round = 0; round < rounds; round++) {
      tuned.beginTuning();
      IntStream.range(0, 400).forEach(i -> step.run());
      tuned.endTuning();
    }
  }

  /** Returns the records of a slow, cheap kernel and a quick, costly one, once tuned. */
  private static List<KernelRecord> sharedEffort(UnaryOperator<Entry> ofCostly) {
    double[] state = new double[2];
    var rng = new Rng(1, 0);
    Plan plan =
        Plan.of(
            Entry.shared(
                state::clone,
                autoregression(state, 0, 0.9, 2e4),
                ofCostly.apply(autoregression(state, 1, 0, 1e6))));
    warmUp(plan, () -> plan.step(rng), 3);
    plan.takeRecords();
    IntStream.range(0, 1000).forEach(i -> plan.step(rng));
    return plan.takeRecords();
  }

  @Test
  void effortGoesToTheKernelOfTheSlowestVariable() {
    List<KernelRecord> records = sharedEffort(UnaryOperator.identity());
    assertTrue(records.get(0).runs() > 8 * records.get(1).runs(), records.toString());
    assertTrue(records.get(1).runs() > 100, records.toString());
  }

  @Test
  void aKernelMayBeKeptInEveryIteration() {
    List<KernelRecord> records = sharedEffort(Entry::inEveryIteration);
    assertTrue(records.get(0).runs() > 8000, records.toString());
    assertTrue(records.get(1).runs() >= 1000, records.toString());
  }

  /** Each draw is given the other variable, so a wrong one would change their correlation. */
  @Test
  void anyRatesKeepTheLaw() {
    Invariance.check(rng -> gibbsTrial(0.6, rng), rng -> gibbsTrial(0.2, rng));
  }

  private static Invariance.Trial gibbsTrial(double assumed, Rng rng) {
    double[] state = {rng.normal(), 0};
    state[1] = 0.6 * state[0] + 0.8 * rng.normal();
    List<Effort.Part> parts =
        IntStream.range(0, 2)
            .mapToObj(
                j ->
                    new Effort.Part(
                        own -> {
                          state[j] =
                              assumed * state[1 - j]
                                  + Math.sqrt(1 - assumed * assumed) * own.normal();
                          return Move.NONE;
                        },
                        Effort.Floor.SMALL_SHARE))
            .toList();
    var effort = new Effort(parts, state::clone);
    var tuning = new NamedArrays();
    tuning.put("rates", 2.4, 0.7);
    effort.restoreTuning(tuning);
    return new Invariance.Trial(
        () -> effort.step(rng), () -> new double[] {state[0], state[1], state[0] * state[1]});
  }

  /** One variable in twenty is wider than the mass matrix says. */
  @ParameterizedTest
  @CsvSource({"1, 1, 1", "6, 4, 12", "50, 12, 16"})
  void trajectoriesReachTheWidestVariable(double width, double least, double most) {
    double[] point = new double[20];
    DifferentiableDensity target =
        (at, gradient, valueWanted) -> {
          Work.add(1000);
          Arrays.setAll(gradient, i -> -at[i] / (i == 0 ? width * width : 1));
          return 0.5 * Vectors.dot(at, gradient, at.length);
        };
    var kernel = new Hamiltonian(point.length);
    var rng = new Rng(1, 0);
    warmUp(kernel, () -> kernel.step(target, KernelsTest.UNIT, point, rng), 5);
    var saved = new NamedArrays();
    kernel.saveTuning(saved);
    double reach = saved.within("length").scalar("reach");
    assertTrue(least <= reach && reach <= most, "the reach is " + reach);
  }

  @ParameterizedTest
  @CsvSource({
    "true, true, 5, 175",
    "false, true, 5, 325",
    "false, true, 3, 100",
    "false, false, 3, 1000"
  })
  void adaptiveWarmupEndsOnceTheChainsSettleOrLevel(
      boolean settled, boolean levelled, int roundsIfLevelled, int length) {
    var schedule = new WarmupSchedule(RunSettings.ADAPTIVE, roundsIfLevelled);
    while (schedule.hasNext()) {
      schedule.next();
      schedule.report(settled, levelled);
    }
    assertEquals(length, schedule.iterations());
  }
}
