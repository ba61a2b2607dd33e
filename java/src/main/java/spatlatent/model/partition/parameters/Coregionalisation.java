package spatlatent.model.partition.parameters;

import java.nio.DoubleBuffer;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NumericalException;

/**
 * How the outcomes load on the latent processes: Page and Quintana's matrix A, in the outcomes'
 * units. See Gelfand, Schmidt, Banerjee and Sirmans (2004), "Nonstationary multivariate process
 * modeling through spatially varying coregionalization", Test 13, 263-312.
 */
public final class Coregionalisation {
  private final Covariance correlations;
  private final double[] units;
  private final DMatrixRMaj loadings;
  private final DMatrixRMaj inverse;

  Coregionalisation(Covariance correlations, double[] units) {
    this.correlations = correlations;
    this.units = units;
    loadings = inUnits(correlations.matrix());
    inverse = inUnits(correlations.precision());
  }

  static Coregionalisation none(double[] units) {
    return new Coregionalisation(Covariance.identity(units.length), units);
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

  public double get(int one, int other) {
    return correlations.matrix().get(one, other);
  }

  /** Returns these loadings with one changed, unless they would not form a correlation matrix. */
  public Optional<Coregionalisation> with(int lower, int higher, double loading) {
    DMatrixRMaj upper = correlations.matrix().copy();
    upper.set(lower, higher, loading);
    try {
      return Optional.of(new Coregionalisation(new Covariance(upper), units));
    } catch (NumericalException notPositiveDefinite) {
      return Optional.empty();
    }
  }

  /** Returns the matrix from the processes to the outcomes. */
  public DMatrixRMaj loadings() {
    return loadings;
  }

  /** Returns the outcomes' loadings on one process. */
  public double[] loadingsOn(int process) {
    return CommonOps_DDRM.extractColumn(loadings, process, null).data;
  }

  public DMatrixRMaj inverse() {
    return inverse;
  }

  public double logDeterminant() {
    return correlations.logDeterminant();
  }

  /** Returns the values of the processes, given the field; both are indexed by area last. */
  public double[][] latentOf(double[][] field) {
    int areas = field[0].length;
    double[][] latent = new double[units.length][areas];
    Dense.combine(inverse, field, latent, areas);
    return latent;
  }

  /** Returns the elements above the diagonal, row by row. */
  public double[] toArray() {
    DoubleStream.Builder out = DoubleStream.builder();
    for (int a = 0; a < units.length; a++) {
      for (int b = a + 1; b < units.length; b++) {
        out.add(get(a, b));
      }
    }
    return out.build().toArray();
  }

  static Coregionalisation fromArray(double[] values, double[] units) {
    DoubleBuffer in = DoubleBuffer.wrap(values);
    DMatrixRMaj upper = CommonOps_DDRM.identity(units.length);
    for (int a = 0; a < units.length; a++) {
      for (int b = a + 1; b < units.length; b++) {
        upper.set(a, b, in.get());
      }
    }
    return new Coregionalisation(new Covariance(upper), units);
  }
}
