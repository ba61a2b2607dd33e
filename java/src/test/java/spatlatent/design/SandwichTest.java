package spatlatent.design;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import spatlatent.math.Dense;

class SandwichTest {
  private static final DMatrixRMaj EXPECTED =
      new DMatrixRMaj(new double[][] {{60, 20, 0}, {20, 40, -9}, {0, -9, 30}});
  private static final DMatrixRMaj MEASURED =
      new DMatrixRMaj(new double[][] {{200, 10, 30}, {10, 15, 4}, {30, 4, 90}});
  private static final DMatrixRMaj PRIOR = CommonOps_DDRM.diag(1, 5, 20);
  private static final DMatrixRMaj PLAIN = Dense.inverse(Dense.plus(EXPECTED, 1, PRIOR));

  @Test
  void theMapTurnsTheInverseCurvatureIntoTheSandwich() {
    DMatrixRMaj map = new Sandwich(EXPECTED, MEASURED, PRIOR).map(PLAIN);
    assertArrayEquals(
        Dense.sandwich(PLAIN, Dense.plus(MEASURED, 1, PRIOR)).data,
        Dense.sandwich(map, PLAIN).data,
        1e-12);
  }

  @Test
  void independentSamplingChangesNothingWhateverTheDraws() {
    DMatrixRMaj map = new Sandwich(EXPECTED, EXPECTED, PRIOR).map(CommonOps_DDRM.diag(9, 0.01, 1));
    assertArrayEquals(CommonOps_DDRM.identity(3).data, map.data, 1e-10);
  }

  /** The second parameter's draws are 10 times as wide as its curvature says. */
  @Test
  void aFlatDirectionIsWidenedByNoMoreThanANormalOne() {
    DMatrixRMaj map =
        new Sandwich(CommonOps_DDRM.identity(2), CommonOps_DDRM.diag(4, 4), new DMatrixRMaj(2, 2))
            .map(CommonOps_DDRM.diag(1, 100));
    assertEquals(2, map.get(0, 0), 1e-12);
    assertEquals(10 + Math.sqrt(2), 10 * map.get(1, 1), 1e-12);
  }

  @Test
  void aPoorlyInformedParameterTakesTheAverageDesignEffect() {
    var sandwich = new Sandwich(EXPECTED, MEASURED, PRIOR);
    double average = sandwich.designEffects() / sandwich.parameters();
    DMatrixRMaj raised = sandwich.withTypicalEffects(parameter -> parameter == 1).measured();
    double plain = Dense.sandwich(PLAIN, EXPECTED).get(1, 1);
    assertTrue(Dense.sandwich(PLAIN, MEASURED).get(1, 1) < 0.9 * average * plain);
    assertEquals(average * plain, Dense.sandwich(PLAIN, raised).get(1, 1), 1e-12);
    assertArrayEquals(MEASURED.data, sandwich.withTypicalEffects(none -> false).measured().data);
  }
}
