package spatlatent.math;

import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.special.Gamma;
import org.ejml.data.DMatrixRMaj;

/**
 * An inverse Wishart whose scale is diagonal, with independent gamma elements. A fixed scale
 * inflates any variance that is far below it; this prior is flat there, so the data decide. With a
 * shape of 1 it is flat in the variance. With a shape of 1/2 each standard deviation is half-t.
 *
 * <p>The construction is that of Huang and Wand (2013), "Simple marginally noninformative prior
 * distributions for covariance matrices", Bayesian Analysis 8, 439-452. Its density is multiplied
 * here by exp(-tr(floor X^-1) / 2), without which tied values would make the posterior improper.
 *
 * @param atPriorScale gives the degrees of freedom, and on its diagonal the gammas' means
 * @param floor is added to the scale's diagonal
 * @param shape that of the gammas
 * @param unit marks the variables that are rescaled to a variance of 1, as a probit's are. Their
 *     floors are 0, and their gammas scale-free
 */
public record HuangWand(InverseWishart atPriorScale, double[] floor, double shape, boolean[] unit)
    implements InverseWishartMixture {
  /** A half-t's scale bounds its plausible variances, so a modest one is this share of it. */
  private static final double MODEST_SHARE = 0.01;

  /** Makes the scale's elements exponential. */
  public HuangWand(InverseWishart atPriorScale, double[] floor) {
    this(atPriorScale, floor, 1);
  }

  public HuangWand(InverseWishart atPriorScale, double[] floor, double shape) {
    this(atPriorScale, floor, shape, new boolean[floor.length]);
  }

  @Override
  public boolean hasUnitVariance(int j) {
    return unit[j];
  }

  @Override
  public double modestVariance(int j) {
    return (shape < 1 ? MODEST_SHARE : 1) * atPriorScale.modestVariance(j);
  }

  @Override
  public double varianceOfLog() {
    return atPriorScale.varianceOfLog() + Gamma.trigamma(shape);
  }

  @Override
  public int dimension() {
    return atPriorScale.dimension();
  }

  @Override
  public boolean diagonal() {
    return atPriorScale.diagonal();
  }

  @Override
  public InverseWishart atMeanScale(Covariance x) {
    return withScale(j -> shapeGivenMatrix(j) / rateGiven(x, j));
  }

  @Override
  public InverseWishart atDrawnScale(Covariance x, Rng rng) {
    return withScale(j -> gamma(shapeGivenMatrix(j), rateGiven(x, j), rng));
  }

  @Override
  public double logDensity(Covariance x) {
    double sum = withScale(j -> 0).logDensity(x);
    for (int j = 0; j < dimension(); j++) {
      sum -= shapeGivenMatrix(j) * Math.log(rateGiven(x, j));
    }
    return sum;
  }

  @Override
  public DoubleUnaryOperator alongLogScale(Covariance x, int j) {
    DoubleUnaryOperator atFloor = withScale(l -> 0).alongLogScale(x, j);
    double fromMatrix = x.precision().get(j, j) / 2;
    return s ->
        atFloor.applyAsDouble(s)
            - shapeGivenMatrix(j) * Math.log(rate(j) + fromMatrix * Math.exp(-2 * s));
  }

  @Override
  public Covariance draw(Rng rng) {
    return constrained(withScale(j -> unit[j] ? 1 : drawScale(j, rng)).draw(rng));
  }

  /**
   * Draws one element of the scale by rejection. The floor multiplies its gamma density by (scale /
   * (scale + floor))^(df / 2), and a gamma of greater shape is a close envelope for that, whatever
   * the degrees of freedom.
   */
  private double drawScale(int j, Rng rng) {
    if (floor[j] == 0) {
      return gamma(shape, rate(j), rng);
    }
    double power = atPriorScale.ownDf() / 2;
    double mode = (Math.sqrt(floor[j] * (floor[j] + 4 * power / rate(j))) - floor[j]) / 2;
    double addedShape = rate(j) * mode;
    while (true) {
      double scale = gamma(shape + addedShape, rate(j), rng);
      double logRatio =
          (power - addedShape) * Math.log(scale / mode)
              - power * Math.log((scale + floor[j]) / (mode + floor[j]));
      if (!(Math.log(rng.uniform()) > logRatio)) {
        return scale;
      }
    }
  }

  private InverseWishart withScale(IntToDoubleFunction aboveFloor) {
    var scale = new DMatrixRMaj(dimension(), dimension());
    for (int j = 0; j < dimension(); j++) {
      scale.set(j, j, floor[j] + aboveFloor.applyAsDouble(j));
    }
    return new InverseWishart(atPriorScale.df(), scale, diagonal());
  }

  private double rate(int j) {
    return unit[j] ? 0 : shape / atPriorScale.scale().get(j, j);
  }

  private double shapeGivenMatrix(int j) {
    return (unit[j] ? 0 : shape) + atPriorScale.ownDf() / 2;
  }

  private double rateGiven(Covariance x, int j) {
    return rate(j) + x.precision().get(j, j) / 2;
  }

  private static double gamma(double shape, double rate, Rng rng) {
    return rng.chiSquared(2 * shape) / (2 * rate);
  }
}
