package spatlatent.model.partition;

import java.nio.DoubleBuffer;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NumericalException;

/** How the outcomes load on the latent processes: the article's A, in the outcomes' units. */
final class Links {
  private final Covariance correlations;
  private final double[] units;
  private final DMatrixRMaj loadings;
  private final DMatrixRMaj inverse;

  Links(Covariance correlations, double[] units) {
    this.correlations = correlations;
    this.units = units;
    loadings = inUnits(correlations.matrix());
    inverse = inUnits(correlations.precision());
  }

  static Links none(double[] units) {
    return new Links(Covariance.identity(units.length), units);
  }

  private DMatrixRMaj inUnits(DMatrixRMaj matrix) {
    DMatrixRMaj scaled = matrix.copy();
    for (int a = 0; a < units.length; a++) {
      for (int j = 0; j < units.length; j++) {
        scaled.set(a, j, matrix.get(a, j) * units[a] / units[j]);
      }
    }
    return scaled;
  }

  double get(int one, int other) {
    return correlations.matrix().get(one, other);
  }

  /** Returns these links with one changed, unless they would not form a correlation matrix. */
  Optional<Links> with(int lower, int higher, double link) {
    DMatrixRMaj upper = correlations.matrix().copy();
    upper.set(lower, higher, link);
    try {
      return Optional.of(new Links(new Covariance(upper), units));
    } catch (NumericalException notPositiveDefinite) {
      return Optional.empty();
    }
  }

  /** Returns the matrix from the processes to the outcomes. */
  DMatrixRMaj loadings() {
    return loadings;
  }

  /** Returns the outcomes' loadings on one process. */
  double[] loadingsOn(int process) {
    return CommonOps_DDRM.extractColumn(loadings, process, null).data;
  }

  DMatrixRMaj inverse() {
    return inverse;
  }

  double logDeterminant() {
    return correlations.logDeterminant();
  }

  /** Returns the values of the processes, given the field; both are indexed by site last. */
  double[][] latentOf(double[][] field) {
    int sites = field[0].length;
    double[][] latent = new double[units.length][sites];
    Dense.combine(inverse, field, latent, sites);
    return latent;
  }

  void write(DoubleBuffer out) {
    for (int a = 0; a < units.length; a++) {
      for (int b = a + 1; b < units.length; b++) {
        out.put(get(a, b));
      }
    }
  }

  static Links read(DoubleBuffer in, double[] units) {
    DMatrixRMaj upper = CommonOps_DDRM.identity(units.length);
    for (int a = 0; a < units.length; a++) {
      for (int b = a + 1; b < units.length; b++) {
        upper.set(a, b, in.get());
      }
    }
    return new Links(new Covariance(upper), units);
  }
}
