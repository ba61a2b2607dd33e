package spatlatent.math;

import java.nio.DoubleBuffer;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** A small covariance matrix with its factor and inverse. Callers must not modify the matrices. */
public final class Covariance {
  private final DMatrixRMaj matrix;
  private final DMatrixRMaj factor;
  private final DMatrixRMaj whitener;
  private final DMatrixRMaj precision;

  /** Reads the upper triangle alone, so that a stored covariance is rebuilt bit for bit. */
  public Covariance(DMatrixRMaj upper) {
    matrix = upper.copy();
    for (int i = 0; i < matrix.numRows; i++) {
      for (int j = 0; j < i; j++) {
        matrix.unsafe_set(i, j, matrix.unsafe_get(j, i));
      }
    }
    factor = Dense.cholesky(matrix);
    whitener = Dense.invertLower(factor);
    precision =
        Dense.cancellable(
            Math.pow(whitener.numRows, 3),
            () -> CommonOps_DDRM.multTransA(whitener, whitener, null));
  }

  public static Covariance identity(int dimension) {
    return new Covariance(CommonOps_DDRM.identity(dimension));
  }

  public static Covariance diagonal(double... variances) {
    return new Covariance(CommonOps_DDRM.diag(variances));
  }

  /** Returns the number of free elements. */
  public static int width(int dimension, boolean diagonal) {
    return diagonal ? dimension : dimension * (dimension + 1) / 2;
  }

  /** Reads what {@link #write} wrote. */
  public static Covariance read(DoubleBuffer in, int dimension, boolean diagonal) {
    DMatrixRMaj upper = new DMatrixRMaj(dimension, dimension);
    for (int i = 0; i < dimension; i++) {
      for (int j = i; j < (diagonal ? i + 1 : dimension); j++) {
        upper.set(i, j, in.get());
      }
    }
    return new Covariance(upper);
  }

  /** Writes the upper triangle row by row, or only the diagonal. */
  public void write(DoubleBuffer out, boolean diagonal) {
    for (int i = 0; i < dimension(); i++) {
      for (int j = i; j < (diagonal ? i + 1 : dimension()); j++) {
        out.put(matrix.get(i, j));
      }
    }
  }

  public int dimension() {
    return matrix.numRows;
  }

  public DMatrixRMaj matrix() {
    return matrix;
  }

  /** Returns the lower Cholesky factor. */
  public DMatrixRMaj factor() {
    return factor;
  }

  /** Returns the inverse of the Cholesky factor, which makes such a vector standard normal. */
  public DMatrixRMaj whitener() {
    return whitener;
  }

  public DMatrixRMaj precision() {
    return precision;
  }

  public double logDeterminant() {
    double sum = 0;
    for (int i = 0; i < dimension(); i++) {
      sum += 2 * Math.log(factor.get(i, i));
    }
    return sum;
  }

  /** Returns this covariance with one variable multiplied by a factor. */
  public Covariance rescaled(int variable, double multiplier) {
    DMatrixRMaj scaled = matrix.copy();
    CommonOps_DDRM.scaleRow(multiplier, scaled, variable);
    CommonOps_DDRM.scaleCol(multiplier, scaled, variable);
    return new Covariance(scaled);
  }

  /** Returns this covariance plus a multiple of a vector's outer product. */
  public Covariance plusOuter(double multiple, double[] vector) {
    DMatrixRMaj sum = matrix.copy();
    Dense.addOuter(multiple, vector, sum);
    return new Covariance(sum);
  }

  /** Returns the variance of the best estimate of t, from t times a vector plus such an error. */
  public double varianceAlong(double[] vector) {
    return 1 / Vectors.dot(vector, Dense.times(precision, vector), vector.length);
  }

  /**
   * Returns the log likelihood, up to a constant, of a count of normal vectors of mean zero, given
   * the sum of their outer products.
   */
  public double logLikelihood(double count, DMatrixRMaj scatter) {
    double squares = Vectors.dot(precision.data, scatter.data, precision.getNumElements());
    return -0.5 * (count * logDeterminant() + squares);
  }

  /** Draws a normal vector with mean zero and this covariance. */
  public double[] draw(Rng rng) {
    return Dense.times(factor, rng.normals(dimension()));
  }

  /**
   * Axes along which two covariances are both diagonal.
   *
   * @param toAxes maps a vector to the axes, where the base covariance is the identity
   * @param fromAxes the inverse map
   * @param variances the other covariance's variance along each axis
   */
  public record CommonAxes(DMatrixRMaj toAxes, DMatrixRMaj fromAxes, double[] variances) {}

  /** Diagonalises this covariance, the base, together with another. */
  public CommonAxes commonAxes(Covariance other) {
    return commonAxes(other.matrix);
  }

  /** The same for a symmetric matrix that may be singular. */
  public CommonAxes commonAxes(DMatrixRMaj other) {
    var eigen = SymmetricEigen.of(Dense.sandwich(whitener, other));
    DMatrixRMaj rotation = Dense.transpose(new DMatrixRMaj(eigen.vectors()));
    return new CommonAxes(
        CommonOps_DDRM.multTransA(rotation, whitener, null),
        Dense.times(factor, rotation),
        eigen.values());
  }
}
