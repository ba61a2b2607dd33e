package spatlatent.math;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.ejml.data.DMatrixRMaj;

/**
 * A normal vector of mean zero that is known to lie below some bounds: the log probability of that,
 * its derivatives in the bounds, and draws. The derivatives are densities times probabilities of
 * fewer dimensions, as in Tallis (1961), "The moment generating function of the truncated
 * multi-normal distribution", Journal of the Royal Statistical Society B 23. The probabilities are
 * as accurate as those of a {@link NormalRectangle}.
 */
public final class NormalOrthant {
  /** Beyond this the table of the normal distribution ends, and its asymptote is good to 1e-3. */
  private static final double FAR_TAIL = -35;

  /** A draw that so many proposals miss lies against its bounds, where Gibbs sweeps mix well. */
  private static final int MOST_PROPOSALS = 200;

  private static final int SWEEPS = 100;

  /** A rectangle's probability has an absolute error, which would swamp one smaller than this. */
  private static final double SMALLEST_RECTANGLE = 1e-6;

  /** A tail is integrated until its log density has fallen by this much. */
  private static final double TAIL_DEPTH = 20;

  private static final GaussIntegrator TAIL_RULE = new GaussIntegratorFactory().legendre(24);

  /** The step, in standard deviations, over which a tail's first slope is measured. */
  private static final double DIFFERENCE = 1e-3;

  private final Covariance covariance;
  private final NormalRectangle rectangle;
  private final int size;
  private final double[] deviations;
  private final double[] unbounded;

  /** The other elements given each one, made when first needed. */
  private final Map<Integer, NormalOrthant> conditionals = new HashMap<>();

  public NormalOrthant(Covariance covariance) {
    this.covariance = covariance;
    rectangle = new NormalRectangle(covariance);
    size = covariance.dimension();
    deviations = new double[size];
    Arrays.setAll(deviations, i -> Math.sqrt(covariance.matrix().get(i, i)));
    unbounded = new double[size];
    Arrays.fill(unbounded, Double.NEGATIVE_INFINITY);
  }

  /** Returns the log probability, and sets its gradient and its Hessian, row by row. */
  public double expand(double[] bounds, double[] gradient, double[] hessian) {
    if (size == 1) {
      double[] log = new double[1];
      gradient[0] = bounds[0];
      expandEach(gradient, hessian, log, 1);
      return log[0];
    }
    double logProbability = logProbability(bounds);
    for (int i = 0; i < size; i++) {
      gradient[i] = Math.exp(logSlope(i, bounds) - logProbability);
      double[] rest = boundsGiven(i, bounds);
      double own = bounds[i] * gradient[i];
      for (int j = 0; j < size; j++) {
        if (j != i) {
          hessian[i * size + j] =
              Math.exp(
                  logDensity(i, bounds)
                      + given(i).logSlope(j < i ? j : j - 1, rest)
                      - logProbability);
          own += covariance.matrix().get(i, j) * hessian[i * size + j];
        }
      }
      hessian[i * size + i] = -own / (deviations[i] * deviations[i]);
    }
    for (int i = 0; i < hessian.length; i++) {
      hessian[i] -= gradient[i / size] * gradient[i % size];
    }
    return logProbability;
  }

  /**
   * Expands a vector of one element at n bounds. It replaces each by its gradient, sets the second
   * derivatives, and adds the log probabilities to the logs.
   */
  public void expandEach(double[] bounds, double[] hessians, double[] logs, int n) {
    double scale = 1 / deviations[0];
    for (int i = 0; i < n; i++) {
      double z = bounds[i] * scale;
      double probability = NormalTable.cdf(z);
      double hazard = z < FAR_TAIL ? -z - 1 / z : NormalTable.density(z) / probability;
      bounds[i] = hazard * scale;
      hessians[i] = -bounds[i] * (z + hazard) * scale;
      logs[i] +=
          z < FAR_TAIL
              ? -0.5 * (z * z + StandardNormal.LOG_TWO_PI) - Math.log(hazard)
              : Tabulated.log(probability);
    }
  }

  private double logProbability(double[] bounds) {
    if (size == 1) {
      return expand(bounds, new double[1], new double[1]);
    }
    double probability = rectangle.probability(unbounded, bounds);
    return probability > SMALLEST_RECTANGLE ? Math.log(probability) : logTail(bounds);
  }

  /**
   * Integrates the derivative in the tightest bound, which is log-concave and falls away from it.
   */
  private double logTail(double[] bounds) {
    int i = tightest(bounds);
    double[] moved = bounds.clone();
    DoubleUnaryOperator logSlope =
        distance -> {
          moved[i] = bounds[i] - distance * deviations[i];
          return logSlope(i, moved);
        };
    double first = logSlope.applyAsDouble(0);
    double fall = (first - logSlope.applyAsDouble(DIFFERENCE)) / DIFFERENCE;
    double half = (Math.sqrt(fall * fall + 2 * TAIL_DEPTH) - fall) / 2;
    double mean =
        TAIL_RULE.integrate(x -> Math.exp(logSlope.applyAsDouble(half * (1 + x)) - first));
    return first + Math.log(mean * half * deviations[i]);
  }

  /** Returns the log of the probability's derivative in one bound. */
  private double logSlope(int i, double[] bounds) {
    return logDensity(i, bounds)
        + (size == 1 ? 0 : given(i).logProbability(boundsGiven(i, bounds)));
  }

  private double logDensity(int i, double[] bounds) {
    double z = bounds[i] / deviations[i];
    return -0.5 * (z * z + StandardNormal.LOG_TWO_PI) - Tabulated.log(deviations[i]);
  }

  private int tightest(double[] bounds) {
    int tightest = 0;
    for (int i = 1; i < size; i++) {
      tightest = bounds[i] / deviations[i] < bounds[tightest] / deviations[tightest] ? i : tightest;
    }
    return tightest;
  }

  private NormalOrthant given(int i) {
    return conditionals.computeIfAbsent(
        i,
        known -> {
          DMatrixRMaj whole =
              new PartialNormal(covariance, new int[] {known}).conditionalCovariance();
          int[] others = IntStream.range(0, size).filter(j -> j != known).toArray();
          return new NormalOrthant(new Covariance(Dense.select(whole, others)));
        });
  }

  private double[] boundsGiven(int i, double[] bounds) {
    double[] rest = new double[size - 1];
    for (int j = 0; j < rest.length; j++) {
      int other = j < i ? j : j + 1;
      rest[j] =
          bounds[other]
              - covariance.matrix().get(other, i) * bounds[i] / (deviations[i] * deviations[i]);
    }
    return rest;
  }

  /** Draws the vector below the bounds: the tightest element first, and the rest by rejection. */
  public double[] draw(double[] bounds, Rng rng) {
    int tightest = tightest(bounds);
    for (int proposal = 0; proposal < MOST_PROPOSALS; proposal++) {
      double first = below(bounds[tightest], 0, deviations[tightest], rng);
      if (size == 1) {
        return new double[] {first};
      }
      double[] values = covariance.draw(rng);
      double change = (first - values[tightest]) / (deviations[tightest] * deviations[tightest]);
      boolean inside = true;
      for (int i = 0; i < size; i++) {
        values[i] += covariance.matrix().get(i, tightest) * change;
        inside &= i == tightest || values[i] <= bounds[i];
      }
      if (inside) {
        return values;
      }
    }
    return drawBySweeps(bounds, rng);
  }

  private double[] drawBySweeps(double[] bounds, Rng rng) {
    DMatrixRMaj precision = covariance.precision();
    double[] values = bounds.clone();
    for (int step = 0; step < SWEEPS * size; step++) {
      int i = step % size;
      double mean = values[i] - Dense.times(precision, values)[i] / precision.get(i, i);
      values[i] = below(bounds[i], mean, 1 / Math.sqrt(precision.get(i, i)), rng);
    }
    return values;
  }

  private static double below(double bound, double mean, double deviation, Rng rng) {
    return mean
        + deviation
            * TruncatedNormal.draw(Double.NEGATIVE_INFINITY, (bound - mean) / deviation, rng);
  }
}
