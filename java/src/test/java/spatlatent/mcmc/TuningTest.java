package spatlatent.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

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

  /** A correlation of 0.8 is an autocorrelation time of 9. */
  @ParameterizedTest
  @CsvSource({"0, 10, 1", "0.8, 10, 3", "0.99, 10, 10"})
  void slowChainsTakeMoreCycles(double correlation, int most, int expected) {
    var cycles = new CycleCount(most);
    var rng = new Rng(1, 0);
    double[] state = new double[1];
    cycles.beginTuning();
    for (int i = 0; i < 20_000; i++) {
      state[0] = correlation * state[0] + rng.normal();
      cycles.observe(() -> new double[] {1, state[0], rng.normal()});
    }
    cycles.endTuning();
    var saved = new NamedArrays();
    cycles.saveTuning(saved);
    var restored = new CycleCount(most);
    restored.restoreTuning(saved);
    assertEquals(expected, restored.get());
  }

  /** The second variable is wider than its jumps, and the last cannot move. */
  @ParameterizedTest
  @CsvSource({"1, 2", "4, 6", "50, 10"})
  void trajectoriesReachTheWidestVariable(double width, double expected) {
    var reach = new TrajectoryReach(2, 10);
    var rng = new Rng(1, 0);
    reach.beginTuning();
    for (int i = 0; i < 20_000; i++) {
      double[] start = {rng.normal(), width * rng.normal(), 1};
      double[] end = {rng.normal(), start[1] + Math.sqrt(2) * rng.normal(), 1};
      reach.observe(start, end, true);
      reach.observe(start, start, false);
    }
    reach.endTuning();
    var saved = new NamedArrays();
    reach.saveTuning(saved);
    var restored = new TrajectoryReach(2, 10);
    restored.restoreTuning(saved);
    assertEquals(expected, restored.get(), 0.2);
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
