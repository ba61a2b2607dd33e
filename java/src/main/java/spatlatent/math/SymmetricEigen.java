package spatlatent.math;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** The eigenvalues of a symmetric matrix, in no order, and a unit vector for each. */
public record SymmetricEigen(double[] values, double[][] vectors) {
  /** Decomposes a matrix, or throws if it is not finite. */
  public static SymmetricEigen of(DMatrixRMaj matrix) {
    if (MatrixFeatures_DDRM.hasUncountable(matrix)) {
      throw new NumericalException("a matrix has no eigenvalues");
    }
    // EJML judges convergence against the diagonal, so many eigenvalues of zero can defeat it.
    for (double shift : new double[] {0, 2 * NormOps_DDRM.normF(matrix)}) {
      int size = matrix.numRows;
      var eigen = DecompositionFactory_DDRM.eig(size, true, true);
      DMatrixRMaj shifted = Dense.plus(matrix, shift, CommonOps_DDRM.identity(size));
      if (Dense.cancellable(5 * Math.pow(size, 3), () -> eigen.decompose(shifted))) {
        var found = new SymmetricEigen(new double[size], new double[size][]);
        Arrays.setAll(found.values, j -> eigen.getEigenvalue(j).real - shift);
        Arrays.setAll(found.vectors, j -> eigen.getEigenVector(j).data);
        return found;
      }
    }
    throw new NumericalException("a matrix's eigenvalues could not be found");
  }
}
