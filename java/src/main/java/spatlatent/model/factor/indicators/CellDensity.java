package spatlatent.model.factor.indicators;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.math.Expansion;
import spatlatent.math.GaussHermite;
import spatlatent.math.LogProduct;
import spatlatent.math.Tabulated;
import spatlatent.observation.Measurement;

/**
 * The density of one cell's observations, with its indices and errors integrated out. Normal
 * observations are filtered exactly, one after another. Counts are first replaced by normal ones
 * that match their likelihood at the mode, and then each is corrected by quadrature over its own
 * true value: the factorised correction of Cseke and Heskes (2011), "Approximate marginals in
 * latent Gaussian models", Journal of Machine Learning Research 12.
 */
public final class CellDensity {
  /**
   * By indicator, the mean of the true value and the variance of its error. The caller sets them.
   */
  public final double[] means;

  public final double[] errorVariances;

  /** By factor, the variance of the index about the value that the means assume. */
  public final double[] indexVariances;

  private final List<Measurement> measurements;
  private final double[][] loadings;
  private final int factors;
  private final boolean hasCounts;

  // By indicator, where its likelihood is expanded, and the expansion.
  private final double[] points;
  private final Expansion[] expansions;
  private final Expansion atNode = new Expansion();

  // The indices' moments given the observations so far, and their covariance with one true value.
  private final double[] shift;
  private final double[] covariance;
  private final double[] gain;

  /** Takes the live loadings, by factor and indicator. */
  public CellDensity(List<Measurement> measurements, double[][] loadings) {
    this.measurements = measurements;
    this.loadings = loadings;
    factors = loadings.length;
    hasCounts = !measurements.stream().allMatch(Measurement::isNormal);
    means = new double[measurements.size()];
    errorVariances = new double[means.length];
    points = new double[means.length];
    expansions = Stream.generate(Expansion::new).limit(means.length).toArray(Expansion[]::new);
    indexVariances = new double[factors];
    shift = new double[factors];
    gain = new double[factors];
    covariance = new double[factors * factors];
  }

  /** Returns the log density with each count taken as normal about its own estimate. */
  public double roughLogDensity(int cell) {
    for (int j = 0; j < points.length; j++) {
      points[j] = measurements.get(j).estimate(cell);
    }
    return filter(cell);
  }

  public double logDensity(int cell) {
    double sum = roughLogDensity(cell);
    if (!hasCounts) {
      return sum;
    }
    for (int i = 0; i < TrueValues.MOST_NEWTON_STEPS && stepTowardsMode(cell); i++) {
      sum = filter(cell);
    }
    for (int j = 0; j < points.length; j++) {
      sum += isCount(j, cell) ? logCorrection(j, cell) : 0;
    }
    return sum;
  }

  private boolean isCount(int j, int cell) {
    return !measurements.get(j).isNormal() && measurements.get(j).isObserved(cell);
  }

  /** Returns the log density with each likelihood replaced by its expansion. */
  private double filter(int cell) {
    Arrays.fill(shift, 0);
    Arrays.fill(covariance, 0);
    for (int f = 0; f < factors; f++) {
      covariance[f * factors + f] = indexVariances[f];
    }
    var determinant = new LogProduct();
    double sum = 0;
    for (int j = 0; j < points.length; j++) {
      if (!measurements.get(j).isObserved(cell)) {
        continue;
      }
      Expansion own = expansions[j];
      measurements.get(j).expand(cell, points[j], own);
      double noise = 1 / own.curvature;
      double variance = indexVariance(j) + errorVariances[j] + noise;
      double residual = points[j] + own.slope * noise - predicted(j);
      sum -= 0.5 * residual * residual / variance;
      if (isCount(j, cell)) {
        sum +=
            measurements.get(j).logConstant(cell) + own.value + 0.5 * own.slope * own.slope * noise;
        determinant.times(variance * own.curvature);
      } else {
        determinant.times(2 * Math.PI * variance);
      }
      observe(residual, variance);
    }
    return sum - 0.5 * determinant.log();
  }

  private void observe(double residual, double variance) {
    for (int f = 0; f < factors; f++) {
      double weight = gain[f] / variance;
      shift[f] += weight * residual;
      for (int g = 0; g < factors; g++) {
        covariance[f * factors + g] -= weight * gain[g];
      }
    }
  }

  /** Returns the variance that the indices give a true value, and sets their covariance with it. */
  private double indexVariance(int j) {
    double variance = 0;
    for (int f = 0; f < factors; f++) {
      gain[f] = 0;
      for (int g = 0; g < factors; g++) {
        gain[f] += covariance[f * factors + g] * loadings[g][j];
      }
      variance += loadings[f][j] * gain[f];
    }
    return variance;
  }

  private double predicted(int j) {
    double sum = means[j];
    for (int f = 0; f < factors; f++) {
      sum += loadings[f][j] * shift[f];
    }
    return sum;
  }

  /** Returns the share of a true value's posterior mean that the indices decide. */
  private double shrinkage(int j) {
    return 1 / (1 + errorVariances[j] * expansions[j].curvature);
  }

  /** Returns a true value's posterior mean, less the point at which it was expanded. */
  private double newtonStep(int j) {
    return shrinkage(j) * (predicted(j) - points[j] + errorVariances[j] * expansions[j].slope);
  }

  /** Moves the counts' points unless all are near the mode, and tells whether it did. */
  private boolean stepTowardsMode(int cell) {
    boolean far = false;
    for (int j = 0; j < points.length; j++) {
      far |= isCount(j, cell) && Math.abs(newtonStep(j)) > TrueValues.LAST_STEP;
    }
    for (int j = 0; far && j < points.length; j++) {
      points[j] += isCount(j, cell) ? TrueValues.limited(newtonStep(j)) : 0;
    }
    return far;
  }

  /** Returns the log of the posterior mean of a count's likelihood over its expansion. */
  private double logCorrection(int j, int cell) {
    Expansion own = expansions[j];
    double shrinkage = shrinkage(j);
    double deviation = Math.sqrt(shrinkage * (errorVariances[j] + shrinkage * indexVariance(j)));
    double step = newtonStep(j);
    double sum = 0;
    for (int node = 0; node < GaussHermite.SIZE; node++) {
      double distance = step + deviation * GaussHermite.node(node);
      measurements.get(j).expand(cell, points[j] + distance, atNode);
      double expanded = own.value + distance * (own.slope - 0.5 * own.curvature * distance);
      sum += GaussHermite.weight(node) * Tabulated.exp(atNode.value - expanded);
    }
    return Tabulated.log(sum);
  }
}
