package spatlatent.observation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.Expansion;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.threads.Work;

/**
 * One outcome's observations in every cell, which is a row or an area at a time, and their
 * likelihood. A count at a limit is censored. Safe to share.
 */
public final class Measurement {
  private final Family family;

  /** NaN where missing. */
  private final double[] observed;

  private final double[] scales;
  private final double[] estimates;
  private final Limits limits;
  private final int outcome;
  private final boolean plain;
  private final double[] logConstants;

  /** By cell, null unless it is censored; or empty if none can be. */
  private final CountTail[] tails;

  /** A log likelihood's {@link Expansion} in every cell. */
  public record Expansions(double[] values, double[] slopes, double[] curvatures) {}

  private Measurement(
      Family family,
      double[] observed,
      double[] scales,
      double[] estimates,
      Limits limits,
      int outcome) {
    this.family = family;
    this.observed = observed;
    this.scales = scales;
    this.estimates = estimates;
    this.limits = limits;
    this.outcome = outcome;
    plain = family == Family.NORMAL && Arrays.stream(scales).noneMatch(scale -> scale > 0);
    tails = new CountTail[limits.confines(outcome) ? observed.length : 0];
    logConstants = new double[plain ? 0 : observed.length];
    for (int cell = 0; cell < logConstants.length; cell++) {
      int side = limits.side(outcome, observed[cell]);
      if (side != 0) {
        tails[cell] = new CountTail(family, observed[cell], scales[cell], side);
      } else if (isInexact(cell)) {
        logConstants[cell] = family.logConstant(observed[cell], scales[cell]);
      }
    }
  }

  /**
   * Reads a row per cell of "outcomes", which estimate the true values. They are exact unless there
   * are "families", with the "observed" values, their "scales" and any {@link Limits} of "counts".
   */
  public static List<Measurement> from(NamedArrays arrays, int cells) {
    int[] all = IntStream.range(0, cells).toArray();
    double[][] estimates = arrays.table("outcomes", cells).columnsOf(all);
    List<Family> families = Family.from(arrays, estimates.length);
    boolean exact = !arrays.has("families");
    double[][] observed = exact ? estimates : arrays.table("observed", cells).columnsOf(all);
    double[][] scales = exact ? new double[1][cells] : arrays.table("scales", cells).columnsOf(all);
    Limits limits = Limits.from(arrays.within("counts"), estimates.length);
    return IntStream.range(0, estimates.length)
        .mapToObj(
            j ->
                new Measurement(
                    families.get(j), observed[j], scales[exact ? 0 : j], estimates[j], limits, j))
        .toList();
  }

  /** Reads any "scales" of some new rows by outcome, which are otherwise 0. */
  public static Table scalesFrom(NamedArrays query, int rows, int outcomes) {
    return new Table(query.has("scales") ? query.get("scales") : new double[rows * outcomes], rows);
  }

  /** Returns the same outcome with some more cells missing. */
  public Measurement without(int[] cells) {
    double[] fewer = observed.clone();
    Arrays.stream(cells).forEach(cell -> fewer[cell] = Double.NaN);
    return new Measurement(family, fewer, scales, estimates, limits, outcome);
  }

  public int cells() {
    return observed.length;
  }

  public boolean isObserved(int cell) {
    return !Double.isNaN(observed[cell]);
  }

  public double observed(int cell) {
    return observed[cell];
  }

  public Family family() {
    return family;
  }

  /** Tells whether whatever is observed is exact. */
  public boolean isPlain() {
    return plain;
  }

  /** Tells whether a cell is observed, but as a count or with an error. */
  public boolean isInexact(int cell) {
    return isObserved(cell) && (!isNormal() || scales[cell] > 0);
  }

  public boolean isCensored(int cell) {
    return tails.length > 0 && tails[cell] != null;
  }

  public boolean isNormal() {
    return family == Family.NORMAL;
  }

  /** Tells whether every cell's true value is known. */
  public boolean isExact() {
    return isNormal() && IntStream.range(0, cells()).allMatch(c -> isObserved(c) && scales[c] == 0);
  }

  /** Returns a finite estimate of a true value from the cell's own observation, or else 0. */
  public double estimate(int cell) {
    return isObserved(cell) ? estimates[cell] : 0;
  }

  /** Returns every {@link #estimate}. */
  public double[] estimates() {
    return IntStream.range(0, cells()).mapToDouble(this::estimate).toArray();
  }

  /** Expands a cell's log likelihood, up to a constant. An exact one has infinite curvature. */
  public void expand(int cell, double eta, Expansion out) {
    if (isCensored(cell)) {
      tails[cell].expand(eta, out);
    } else if (isObserved(cell)) {
      family.expand(observed[cell], scales[cell], eta, out);
    } else {
      out.set(0, 0, 0);
    }
  }

  /** Returns the {@link Work} of expanding one cell. */
  public double work() {
    return isNormal() ? 6 : 25;
  }

  /** Expands every cell's log likelihood. */
  public Expansions expand(double[] eta) {
    Work.add(work() * eta.length);
    var all = new Expansions(new double[cells()], new double[cells()], new double[cells()]);
    var own = new Expansion();
    for (int cell = 0; cell < eta.length; cell++) {
      expand(cell, eta[cell], own);
      all.values[cell] = own.value;
      all.slopes[cell] = own.slope;
      all.curvatures[cell] = own.curvature;
    }
    return all;
  }

  /** Returns the sum of the cells' log likelihoods, up to a constant. */
  public double logLikelihood(double[] eta) {
    Work.add(work() * eta.length);
    var own = new Expansion();
    double sum = 0;
    for (int cell = 0; cell < eta.length; cell++) {
      expand(cell, eta[cell], own);
      sum += own.value;
    }
    return sum;
  }

  /** Returns what {@link #expand} leaves out, unless the outcome {@link #isPlain}. */
  public double logConstant(int cell) {
    return logConstants[cell];
  }

  /** Returns a count's total or exposure, and otherwise 1. */
  public double countPerRate(int cell) {
    return isNormal() ? 1 : scales[cell];
  }

  /** Turns a true value into a proportion or a rate, if it is a count's. */
  public double inverseLink(double eta) {
    return family.inverseLink(eta);
  }

  /** Draws an observation, or NaN if the cell has no total or exposure. */
  public double draw(int cell, double eta, Rng rng) {
    return Double.isNaN(scales[cell])
        ? Double.NaN
        : limits.record(outcome, family.draw(scales[cell], eta, rng));
  }

  /** Returns the moments of a new observation whose true value is normal. */
  public Moments moments(int cell, double mean, double variance) {
    return family.moments(scales[cell], mean, variance);
  }
}
