package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.junit.jupiter.api.Test;

class SymmetricEigenTest {
  @Test
  void rebuildsConstantMatricesOnWhichTheLibraryFails() {
    int failures = 0;
    for (int size = 45; size <= 110; size++) {
      for (double value : new double[] {1, 0.3}) {
        var matrix = new DMatrixRMaj(size, size);
        matrix.fill(value);
        failures +=
            DecompositionFactory_DDRM.eig(size, true, true).decompose(matrix.copy()) ? 0 : 1;
        assertArrayEquals(matrix.data, Dense.mapEigenvalues(matrix, x -> x).data, 1e-10);
      }
    }
    assertTrue(failures > 0, "no matrix needed the second attempt");
  }
}
