package spatlatent.model.factor.steps;

import java.util.function.DoubleUnaryOperator;
import spatlatent.field.Precision;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;

/**
 * Rotates two factors into one another, by an angle drawn with a slice step. The likelihood does
 * not change, so only the difference between their spatial precisions says where the angle should
 * be, and other steps barely turn it. It is a move on a group, as in Liu and Sabatti (2000),
 * "Generalised Gibbs sampler and multigrid Monte Carlo for Bayesian computation", Biometrika 87.
 */
public final class RotationStep {
  /** In radians: a tenth of the density's period, pi, so that stepping out can cover all of it. */
  private static final double SLICE_WIDTH = 0.3;

  private RotationStep() {}

  public static void rotate(
      FactorState state,
      Factor first,
      Precision firstPrecision,
      Factor second,
      Precision secondPrecision,
      Rng rng) {
    double[] u = state.fieldValues(first);
    double[] v = state.fieldValues(second);
    double[] gapU = difference(firstPrecision, secondPrecision, u);
    double[] gapV = difference(firstPrecision, secondPrecision, v);
    double alongCosine = 0.5 * (Vectors.dot(u, gapU, u.length) - Vectors.dot(v, gapV, u.length));
    double alongSine = Vectors.dot(u, gapV, u.length);
    DoubleUnaryOperator logDensity =
        angle -> -0.5 * (alongCosine * Math.cos(2 * angle) + alongSine * Math.sin(2 * angle));
    double angle = SliceSampler.step(logDensity, 0, SLICE_WIDTH, rng);
    turn(first.loadings(), second.loadings(), angle);
    turn(first.coefficients(), second.coefficients(), angle);
    turn(first.index(), second.index(), angle);
  }

  private static double[] difference(Precision first, Precision second, double[] values) {
    double[] product = first.times(values);
    Vectors.addScaled(-1, second.times(values), product, product.length);
    return product;
  }

  private static void turn(double[] a, double[] b, double angle) {
    double cosine = Math.cos(angle);
    double sine = Math.sin(angle);
    for (int i = 0; i < a.length; i++) {
      double turned = cosine * a[i] + sine * b[i];
      b[i] = cosine * b[i] - sine * a[i];
      a[i] = turned;
    }
  }
}
