package spatlatent.math;

import java.util.function.DoubleUnaryOperator;
import org.ejml.data.DMatrixRMaj;

/**
 * An inverse Wishart whose scale may have a prior of its own. The scale is never kept: densities
 * integrate it out, and a conjugate step first draws it given the matrix.
 */
public interface InverseWishartMixture extends CovariancePrior {
  /**
   * Reads name + "Df" and name + "Scale". With name + "Floor" it is {@link HuangWand}, of shape 1
   * unless there is a name + "Shape". Any name + "Unit" lists its variables of unit variance.
   */
  static InverseWishartMixture from(NamedArrays arrays, String name, boolean diagonal) {
    var inverseWishart =
        new InverseWishart(arrays.scalar(name + "Df"), arrays.square(name + "Scale"), diagonal);
    double shape = arrays.has(name + "Shape") ? arrays.scalar(name + "Shape") : 1;
    boolean[] unit = new boolean[inverseWishart.dimension()];
    for (int j : arrays.has(name + "Unit") ? arrays.integers(name + "Unit") : new int[0]) {
      unit[j] = true;
    }
    return arrays.has(name + "Floor")
        ? new HuangWand(inverseWishart, arrays.get(name + "Floor"), shape, unit)
        : inverseWishart;
  }

  /** Returns the inverse Wishart at the scale's prior mean. */
  InverseWishart atPriorScale();

  /**
   * Returns {@link #logScaleFreeDensity}, up to a constant, as a function of the logarithm of a
   * factor on one variable.
   */
  DoubleUnaryOperator alongLogScale(Covariance x, int j);

  /** Returns the variance of the logarithm of each variance, without any floor. */
  double varianceOfLog();

  /** Returns a variance to start from, which is small but plausible. */
  default double modestVariance(int j) {
    return atPriorScale().scale().get(j, j);
  }

  /**
   * Returns the inverse Wishart at the scale's mean given the matrix. At that matrix its log
   * density has the same gradient as the mixture's.
   */
  InverseWishart atMeanScale(Covariance x);

  /** Returns the inverse Wishart at a draw of the scale given the matrix. */
  InverseWishart atDrawnScale(Covariance x, Rng rng);

  @Override
  default Covariance update(Covariance current, double count, DMatrixRMaj scatter, Rng rng) {
    return atDrawnScale(current, rng).given(count, scatter).draw(rng);
  }

  @Override
  default Covariance overrelax(Covariance current, double count, DMatrixRMaj scatter, Rng rng) {
    InverseWishart posterior = atDrawnScale(current, rng).given(count, scatter);
    return diagonal() ? posterior.draw(rng) : posterior.reflect(current, rng);
  }

  /** Returns the log density against the measure that rescaling leaves unchanged. */
  default double logScaleFreeDensity(Covariance x) {
    return logDensity(x) + 0.5 * (diagonal() ? 2 : dimension() + 1) * x.logDeterminant();
  }
}
