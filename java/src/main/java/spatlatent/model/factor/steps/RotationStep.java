package spatlatent.model.factor.steps;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;

/**
 * Rotates two factors into one another, by an angle drawn with a slice step. The likelihood does
 * not change, so only the difference between their precisions says where the angle should be, and
 * other steps barely turn it. It is a move on a group, as in Liu and Sabatti (2000), "Generalised
 * Gibbs sampler and multigrid Monte Carlo for Bayesian computation", Biometrika 87.
 */
record RotationStep(FactorState state, List<IndexPrecision> precisions) {
  /** In radians: a tenth of the density's period, pi, so that stepping out can cover all of it. */
  private static final double SLICE_WIDTH = 0.3;

  void update(Rng rng) {
    for (int f = 1; f < precisions.size(); f++) {
      for (int g = 0; g < f; g++) {
        rotate(g, f, rng);
      }
    }
  }

  private void rotate(int f, int g, Rng rng) {
    Factor first = state.factors().get(f);
    Factor second = state.factors().get(g);
    double[] u = state.fieldValues(first);
    double[] v = state.fieldValues(second);
    double[] gapU = difference(f, g, u);
    double[] gapV = difference(f, g, v);
    double alongCosine = 0.5 * (Vectors.dot(u, gapU, u.length) - Vectors.dot(v, gapV, u.length));
    double alongSine = Vectors.dot(u, gapV, u.length);
    DoubleUnaryOperator logDensity =
        angle -> -0.5 * (alongCosine * Math.cos(2 * angle) + alongSine * Math.sin(2 * angle));
    double angle = SliceSampler.step(logDensity, 0, SLICE_WIDTH, rng);
    turn(first.loadings(), second.loadings(), angle);
    turn(first.coefficients(), second.coefficients(), angle);
    turn(first.index(), second.index(), angle);
  }

  private double[] difference(int f, int g, double[] values) {
    double[] product = precisions.get(f).times(values);
    Vectors.addScaled(-1, precisions.get(g).times(values), product, product.length);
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
