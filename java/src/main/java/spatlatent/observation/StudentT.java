package spatlatent.observation;

import java.util.Arrays;
import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.numbers.gamma.LogBeta;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import spatlatent.math.StandardNormal;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * Student's t distribution function for many arguments, to a relative error of about 1e-9 in either
 * tail. The tail over the density is smooth, and is held as a Chebyshev series. Infinite degrees of
 * freedom give the normal. Skewed components need it for every row in every pass, and an incomplete
 * beta function for each would be too slow.
 *
 * <p>The series is summed as in Clenshaw (1955), "A note on the summation of Chebyshev series",
 * Mathematical Tables and Other Aids to Computation 9.
 */
public final class StudentT {
  /**
   * The length of the series, for the stated error. It must be even, as terms are summed in pairs.
   */
  private static final int TERMS = 24;

  /**
   * The argument that is mapped to the middle of the series' range, about where the tail begins.
   */
  private static final double MIDDLE = 2.5;

  /**
   * Beyond these degrees of freedom the t is taken to be normal; the two differ by order 1 / df.
   */
  static final double NEARLY_NORMAL = 1e7;

  /** Beyond this the tail nears exp(-708), where a double underflows. */
  private static final double LARGEST_DECAY = 600;

  /** A term below this share of the sum is lost in rounding. */
  private static final double SERIES_TOLERANCE = 1e-16;

  /**
   * The central difference in the degrees of freedom, which balances truncation against rounding.
   */
  private static final double RELATIVE_DF_STEP = 1e-4;

  private static final double[][] COSINES = new double[TERMS][TERMS];

  static {
    for (int term = 0; term < TERMS; term++) {
      for (int node = 0; node < TERMS; node++) {
        COSINES[term][node] = Math.cos(Math.PI * term * (node + 0.5) / TERMS);
      }
    }
  }

  private final double df;
  private final double logPeak;
  private final double peak;
  private final double[] series;
  private final double[] single = new double[1];
  private final Values atSingle = new Values(1);
  private double[] dfDerivativeSeries = new double[0];

  /**
   * The results for each argument, and scratch space.
   *
   * @param logs the logarithm of the distribution function
   * @param hazards the density over the distribution function
   * @param dfDerivatives the derivative of that logarithm in the degrees of freedom
   */
  public record Values(double[] logs, double[] hazards, double[] dfDerivatives, double[][] work) {
    public Values(int capacity) {
      this(
          new double[capacity],
          new double[capacity],
          new double[capacity],
          new double[3][capacity]);
    }
  }

  /** Takes positive degrees of freedom; derivatives and means need more than 1. */
  public StudentT(double df) {
    this.df = df > NEARLY_NORMAL ? Double.POSITIVE_INFINITY : df;
    series = fit(this.df);
    logPeak = logDensityAtZero(this.df, 1);
    peak = Math.exp(logPeak);
  }

  double df() {
    return df;
  }

  private static double[] fit(double df) {
    double[] values = new double[TERMS];
    for (int node = 0; node < TERMS; node++) {
      double share = (1 + COSINES[1][node]) / 2;
      values[node] = scaledTail(MIDDLE / share - MIDDLE, df) / share;
    }
    double[] series = new double[TERMS];
    Arrays.setAll(
        series, term -> Vectors.dot(COSINES[term], values, TERMS) * (term == 0 ? 1 : 2) / TERMS);
    return series;
  }

  /** Returns the tail beyond a positive argument, times exp of its {@link #decay}. */
  private static double scaledTail(double argument, double df) {
    if (Double.isInfinite(df)) {
      return Erfcx.value(argument / Math.sqrt(2)) / 2;
    }
    double square = argument * argument;
    double decay = 0.5 * (df - 1) * Math.log1p(square / df);
    double ratio = df / (df + square);
    if (decay < LARGEST_DECAY) {
      return 0.5
          * Math.exp(decay)
          * (square < 1
              ? RegularizedBeta.complement(square / (df + square), 0.5, df / 2)
              : RegularizedBeta.value(ratio, df / 2, 0.5));
    }
    // The tail would underflow, and its hypergeometric series converges quickly.
    double sum = 0;
    double term = 1;
    for (int n = 0; term > SERIES_TOLERANCE * sum; n++) {
      sum += term;
      term *= ratio * (df / 2 + 0.5 + n) / (df / 2 + 1 + n);
    }
    return sum * Math.sqrt(ratio * (1 - ratio)) / df / Math.exp(LogBeta.value(df / 2, 0.5));
  }

  /**
   * Returns minus the log of the factor by which the tail falls off, given the squared argument.
   */
  private double decay(double square) {
    return Double.isInfinite(df) ? square / 2 : 0.5 * (df - 1) * Math.log(1 + square / df);
  }

  /** Returns the log density at zero of a standard t vector. */
  public static double logDensityAtZero(double df, int dimension) {
    double normal = -0.5 * dimension * StandardNormal.LOG_TWO_PI;
    if (dimension == 0 || Double.isInfinite(df)) {
      return normal;
    }
    double half = dimension / 2.0;
    return normal + LogGamma.value(half) - LogBeta.value(df / 2, half) - half * Math.log(df / 2);
  }

  /** Sets the values at the first arguments. */
  public void evaluate(double[] arguments, int count, Values out) {
    double[] mapped = out.work()[0];
    for (int i = 0; i < count; i++) {
      mapped[i] = 2 * MIDDLE / (MIDDLE + Math.abs(arguments[i])) - 1;
    }
    sumSeries(series, count, out.work(), out.hazards());
    boolean finite = Double.isFinite(df);
    if (finite) {
      sumSeries(dfDerivativeSeries(), count, out.work(), out.dfDerivatives());
    }
    Work.add(70.0 * count);
    for (int i = 0; i < count; i++) {
      double square = arguments[i] * arguments[i];
      double decay = decay(square);
      double scaled = out.hazards()[i] * (1 + mapped[i]) / 2;
      double slope =
          finite
              ? out.dfDerivatives()[i] / out.hazards()[i]
                  - decay / (df - 1)
                  + 0.5 * (df - 1) * square / (df * (df + square))
              : 0;
      double hazard = peak / ((1 + square / df) * scaled);
      if (arguments[i] < 0) {
        out.logs()[i] = Math.log(scaled) - decay;
        out.hazards()[i] = hazard;
        out.dfDerivatives()[i] = slope;
      } else {
        double tail = scaled * Math.exp(-decay);
        double odds = tail / (1 - tail);
        out.logs()[i] = Math.log(1 - tail);
        out.hazards()[i] = hazard * odds;
        out.dfDerivatives()[i] = -slope * odds;
      }
    }
  }

  /** Returns the values at one argument, until the next call. */
  Values at(double value) {
    single[0] = value;
    evaluate(single, 1, atSingle);
    return atSingle;
  }

  /** Returns the derivative of {@link #logCdf} in the degrees of freedom. */
  double dfDerivative(double argument) {
    return at(argument).dfDerivatives()[0];
  }

  double logDensity(double argument) {
    return logPeak - decay(argument * argument) - Math.log1p(argument * argument / df);
  }

  /** Returns the log of the distribution function. */
  public double logCdf(double argument) {
    double share = MIDDLE / (MIDDLE + Math.abs(argument));
    double next = 0;
    double afterNext = 0;
    for (int term = TERMS - 1; term > 0; term--) {
      double value = series[term] + (4 * share - 2) * next - afterNext;
      afterNext = next;
      next = value;
    }
    double logTail =
        Math.log(share * (series[0] + (2 * share - 1) * next - afterNext))
            - decay(argument * argument);
    return argument < 0 ? logTail : Math.log1p(-Math.exp(logTail));
  }

  /** Returns the mean of a variate given that it exceeds minus the argument. */
  public double meanAbove(double argument) {
    return Math.exp(logPeak - decay(argument * argument) - logCdf(argument)) / (1 - 1 / df);
  }

  private double[] dfDerivativeSeries() {
    if (dfDerivativeSeries.length == 0) {
      double step = RELATIVE_DF_STEP * df;
      dfDerivativeSeries = fit(df + step);
      Vectors.addScaled(-1, fit(df - step), dfDerivativeSeries, TERMS);
      Vectors.scale(0.5 / step, dfDerivativeSeries, dfDerivativeSeries, TERMS);
    }
    return dfDerivativeSeries;
  }

  /** Clenshaw's recurrence at the points in the first work array, two terms to a loop. */
  private static void sumSeries(double[] terms, int count, double[][] work, double[] out) {
    double[] at = work[0];
    double[] odd = work[1];
    double[] even = work[2];
    Arrays.fill(odd, 0, count, terms[TERMS - 1]);
    Arrays.fill(even, 0, count, 0);
    for (int term = TERMS - 2; term > 0; term -= 2) {
      double higher = terms[term];
      double lower = terms[term - 1];
      for (int i = 0; i < count; i++) {
        even[i] = higher + 2 * at[i] * odd[i] - even[i];
        odd[i] = lower + 2 * at[i] * even[i] - odd[i];
      }
    }
    for (int i = 0; i < count; i++) {
      out[i] = terms[0] + at[i] * odd[i] - even[i];
    }
  }
}
