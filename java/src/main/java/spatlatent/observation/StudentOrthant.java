package spatlatent.observation;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import spatlatent.math.Covariance;
import spatlatent.math.NormalOrthant;
import spatlatent.math.ScaleQuadrature;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * The log of the chance that a t vector lies below some bounds, and its derivatives. Beyond two
 * dimensions it averages a {@link NormalOrthant} over the vector's random scale, which is slow.
 */
final class StudentOrthant {
  /** The work of a normal probability of three or more variables. */
  private static final double ORTHANT_WORK = 100_000;

  private Consumer<double[]> expansion = bounds -> {};
  private double[] deviations = new double[0];
  private double logProbability;
  private double[] gradient = new double[0];
  private double[] curvature = new double[0];
  private double dfDerivative;

  /** Takes the distribution of one element given a number of others. */
  void reshape(CensoredErrors errors, IntFunction<StudentT> conditional) {
    Covariance scale = errors.covariance();
    int size = scale.dimension();
    deviations = new double[size];
    Arrays.setAll(deviations, i -> Math.sqrt(scale.matrix().get(i, i)));
    gradient = new double[size];
    curvature = new double[size * size];
    StudentT margin = conditional.apply(0);
    if (size == 1) {
      expansion = bounds -> expandOne(margin, bounds[0] / deviations[0]);
    } else if (size == 2) {
      var pair = new BivariateT(margin, scale.matrix().get(0, 1) / deviations[0] / deviations[1]);
      expansion = bounds -> expandTwo(pair, margin, conditional.apply(1), bounds);
    } else {
      double df = Math.min(margin.df(), StudentT.NEARLY_NORMAL);
      ScaleQuadrature rule = ScaleQuadrature.of(df);
      expansion = bounds -> expandMany(errors.orthant(), rule, df, bounds);
    }
  }

  void expand(double[] bounds) {
    expansion.accept(bounds);
  }

  double logProbability() {
    return logProbability;
  }

  /** Returns the derivatives in the bounds. */
  double[] gradient() {
    return gradient;
  }

  /** Returns twice the derivative in each element of the scale matrix, row by row. */
  double[] curvature() {
    return curvature;
  }

  double dfDerivative() {
    return dfDerivative;
  }

  private void expandOne(StudentT margin, double z) {
    StudentT.Values values = margin.at(z);
    logProbability = values.logs()[0];
    gradient[0] = values.hazards()[0] / deviations[0];
    curvature[0] = -gradient[0] * z / deviations[0];
    dfDerivative = values.dfDerivatives()[0];
  }

  private void expandTwo(BivariateT pair, StudentT margin, StudentT given, double[] bounds) {
    double[] z = {bounds[0] / deviations[0], bounds[1] / deviations[1]};
    logProbability = pair.logCdf(z[0], z[1]);
    dfDerivative = pair.dfDerivative();
    double inCorrelation = Math.exp(pair.logCorrelationSlope(z[0], z[1]) - logProbability);
    for (int i = 0; i < 2; i++) {
      double logRest = given.logCdf(pair.conditionalBound(z[i], z[1 - i], given.df()));
      double slope = Math.exp(margin.logDensity(z[i]) + logRest - logProbability);
      gradient[i] = slope / deviations[i];
      curvature[3 * i] =
          -(z[i] * slope + pair.correlation() * inCorrelation) / (deviations[i] * deviations[i]);
      curvature[1 + i] = inCorrelation / (deviations[0] * deviations[1]);
    }
  }

  /** Only small scales reach a far bound, so the nodes shrink towards those. */
  private void expandMany(NormalOrthant orthant, ScaleQuadrature rule, double df, double[] bounds) {
    int size = bounds.length;
    double furthest = 0;
    for (int i = 0; i < size; i++) {
      furthest = Math.min(furthest, bounds[i] / deviations[i]);
    }
    double shrinkage = Math.sqrt(df / (df + furthest * furthest));
    double[] scaled = new double[size];
    double[] ownGradient = new double[size];
    double[] hessian = new double[size * size];
    double meanScore = 0;
    logProbability = Double.NEGATIVE_INFINITY;
    for (int node = 0; node < rule.scales().length; node++) {
      Work.add(ORTHANT_WORK);
      double usual = rule.scales()[node];
      double scale = shrinkage * usual;
      meanScore += rule.weights()[node] * dfScore(usual);
      Vectors.scale(scale, bounds, scaled, size);
      double log =
          Math.log(rule.weights()[node])
              + df * (dfScore(scale) - dfScore(usual))
              + orthant.expand(scaled, ownGradient, hessian);
      logProbability = Vectors.logSumExp(new double[] {logProbability, log});
      double share = Math.exp(log - logProbability);
      dfDerivative = blend(dfDerivative, share, dfScore(scale));
      Arrays.setAll(gradient, i -> blend(gradient[i], share, scale * ownGradient[i]));
      Arrays.setAll(
          curvature,
          i ->
              blend(
                  curvature[i], share, hessian[i] + ownGradient[i / size] * ownGradient[i % size]));
    }
    dfDerivative -= meanScore;
  }

  /** The log density of the log scale is this times the degrees of freedom, plus a constant. */
  private static double dfScore(double scale) {
    return Math.log(scale) - scale * scale / 2;
  }

  /** Updates a running weighted mean. The first value has the whole share, whatever came before. */
  private static double blend(double mean, double share, double value) {
    return share == 1 ? value : mean + share * (value - mean);
  }
}
