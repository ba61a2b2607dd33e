package spatlatent.observation;

import spatlatent.math.Tabulated;
import spatlatent.threads.Work;

/**
 * The distribution function of two standard t variables, to a relative error of about 1e-5. Its
 * derivative in their correlation has a closed form, which is integrated from a correlation of -1,
 * so that no term is negative. See Genz (2004), "Numerical computation of rectangular bivariate and
 * trivariate normal and t probabilities", Statistics and Computing 14.
 */
final class BivariateT {
  /** The tanh-sinh rule crowds its nodes at both ends, where the integrand can change sharply. */
  private static final int NODES = 45;

  private static final double SPACING = 0.11;

  private final StudentT margin;
  private final double correlation;

  // By node of the angle whose cosine is the correlation.
  private final double[] differenceWeights = new double[NODES];
  private final double[] sumWeights = new double[NODES];
  private final double[] weights = new double[NODES];
  private final double[] squares = new double[NODES];
  private final double[] logs = new double[NODES];

  private double dfDerivative;

  BivariateT(StudentT margin, double correlation) {
    this.margin = margin;
    this.correlation = correlation;
    double width = Math.acos(-correlation);
    for (int node = 0; node < NODES; node++) {
      double t = SPACING * (node - (NODES - 1) / 2.0);
      double share = 1 / (1 + Math.exp(-Math.PI * Math.sinh(t)));
      weights[node] = width * SPACING * Math.cosh(t) * share * (1 - share) / 2;
      sumWeights[node] = Math.pow(2 * Math.sin(width * share / 2), -2);
      differenceWeights[node] = Math.pow(2 * Math.cos(width * share / 2), -2);
    }
  }

  /** Returns the log of the chance that both lie below their bounds. */
  double logCdf(double h, double k) {
    Work.add(20.0 * NODES);
    double df = margin.df();
    double peak = Double.NEGATIVE_INFINITY;
    for (int node = 0; node < NODES; node++) {
      squares[node] =
          (h - k) * (h - k) * differenceWeights[node] + (h + k) * (h + k) * sumWeights[node];
      logs[node] = logKernel(squares[node]);
      peak = Math.max(peak, logs[node]);
    }
    // At a correlation of -1, the first lies between minus the second's bound and its own.
    double upper = Math.min(h, k);
    double lower = -Math.max(h, k);
    double top = upper > lower ? margin.logCdf(upper) : Double.NEGATIVE_INFINITY;
    peak = Math.max(peak, top);
    double sum = 0;
    double slope = 0;
    if (upper > lower) {
      double whole = Math.exp(top - peak);
      double cut = Math.exp(margin.logCdf(lower) - peak);
      sum = whole - cut;
      slope = whole * margin.dfDerivative(upper) - cut * margin.dfDerivative(lower);
    }
    for (int node = 0; node < NODES; node++) {
      double term = weights[node] * Tabulated.exp(logs[node] - peak);
      sum += term;
      slope += term * (logs[node] / df + 0.5 * squares[node] / (df + squares[node]));
    }
    dfDerivative = slope / sum;
    return peak + Math.log(sum);
  }

  /** Returns the derivative of the last {@link #logCdf} in the degrees of freedom. */
  double dfDerivative() {
    return dfDerivative;
  }

  /** Returns the log of the distribution function's derivative in the correlation. */
  double logCorrelationSlope(double h, double k) {
    double left = 1 - correlation * correlation;
    return logKernel((h * h - 2 * correlation * h * k + k * k) / left)
        - Math.log(2 * Math.PI * Math.sqrt(left));
  }

  /**
   * Returns the second's bound, standardised given that the first is at its own, for a t of these
   * degrees of freedom.
   */
  double conditionalBound(double h, double k, double givenDf) {
    double df = margin.df();
    double widening = Double.isInfinite(df) ? 1 : (df + h * h) / givenDf;
    return (k - correlation * h) / Math.sqrt((1 - correlation * correlation) * widening);
  }

  double correlation() {
    return correlation;
  }

  private double logKernel(double square) {
    double df = margin.df();
    return Double.isInfinite(df) ? -square / 2 : -df / 2 * Tabulated.log(1 + square / df);
  }
}
