package spatlatent.model.factor.starts;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import spatlatent.math.Dense;

class FactorAnalysisTest {
  /** Six weak indicators of one thing, and three strong ones of another. */
  private static final DMatrixRMaj TWO_THINGS =
      Dense.transpose(
          new DMatrixRMaj(
              new double[][] {
                {0.7, 0.7, 0.7, 0.7, 0.7, 0.7, 0, 0, 0}, {0, 0, 0, 0, 0, 0, 0.95, 0.95, 0.95}
              }));

  private static DMatrixRMaj correlations() {
    DMatrixRMaj matrix = Dense.times(TWO_THINGS, Dense.transpose(TWO_THINGS));
    IntStream.range(0, matrix.numRows).forEach(j -> matrix.set(j, j, 1));
    return matrix;
  }

  private static FactorAnalysis from(int indicator, int factors) {
    return FactorAnalysis.pivoted(correlations(), indicator, factors).maximised(correlations());
  }

  @Test
  void enoughFactorsReproduceTheCorrelations() {
    FactorAnalysis fit = from(0, 2);
    assertEquals(1 - 0.7 * 0.7, fit.uniquenesses()[0], 1e-3);
    assertEquals(1 - 0.95 * 0.95, fit.uniquenesses()[8], 1e-3);
    assertEquals(
        -0.5 * (Math.log(CommonOps_DDRM.det(correlations())) + 9),
        fit.logLikelihood(correlations()),
        1e-5);
  }

  @Test
  void oneFactorHasAModeForEachThingAndTheSmallerComponentIsTheHeavier() {
    assertTrue(from(0, 1).resembles(from(5, 1)));
    assertFalse(from(0, 1).resembles(from(8, 1)));
    assertTrue(from(8, 1).logLikelihood(correlations()) > from(0, 1).logLikelihood(correlations()));
  }
}
