package spatlatent.math;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * A quadrature rule for the scale sqrt(chi-squared / df), over which normal probabilities average
 * to those of a t. It is the trapezoidal rule in the logarithm of the scale.
 */
public record ScaleQuadrature(double[] scales, double[] weights) {
  /** Nodes with less than about 1e-8 of the largest weight are left out. */
  private static final double LEAST_LOG_WEIGHT = -18;

  /**
   * The spacing times the root of the degrees of freedom. The log scale has a standard deviation
   * near 0.7 in those units, and the trapezoidal rule is very accurate at a spacing below that.
   */
  private static final double SPACING = 0.6;

  /** Narrows the spacing at few degrees of freedom, where the log scale is far from normal. */
  private static final double ADDED_DF = 3;

  /** Infinite degrees of freedom give the one node 1. */
  public static ScaleQuadrature of(double df) {
    if (Double.isInfinite(df)) {
      return new ScaleQuadrature(new double[] {1}, new double[] {1});
    }
    double step = SPACING / Math.sqrt(df + ADDED_DF);
    DoubleUnaryOperator logWeight = log -> df * (log - Math.expm1(2 * log) / 2);
    double first = 0;
    while (logWeight.applyAsDouble(first - step) > LEAST_LOG_WEIGHT) {
      first -= step;
    }
    double[] logs =
        DoubleStream.iterate(
                first,
                log -> logWeight.applyAsDouble(log) > LEAST_LOG_WEIGHT - 1,
                log -> log + step)
            .toArray();
    double[] weights = Arrays.stream(logs).map(logWeight).map(Math::exp).toArray();
    Vectors.scale(1 / Vectors.sum(weights, 0, weights.length), weights, weights, weights.length);
    return new ScaleQuadrature(Arrays.stream(logs).map(Math::exp).toArray(), weights);
  }

  /** Returns the node at a quantile. */
  public double scaleAt(double level) {
    int node = 0;
    for (double left = level - weights[0]; left > 0 && node < weights.length - 1; ) {
      left -= weights[++node];
    }
    return scales[node];
  }
}
