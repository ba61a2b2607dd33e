package spatlatent.model.factor.indicators;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.Expansion;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.observation.Family;
import spatlatent.observation.Moments;
import spatlatent.threads.Work;

/** One indicator's observations in every cell, and their likelihood. Safe to share. */
public final class Measurement {
  private final Family family;

  /** NaN where missing. */
  private final double[] observed;

  private final double[] scales;
  private final double[] estimates;

  /** A log likelihood's {@link Expansion} in every cell. */
  public record Expansions(double[] values, double[] slopes, double[] curvatures) {}

  private Measurement(Family family, double[] observed, double[] scales, double[] estimates) {
    this.family = family;
    this.observed = observed;
    this.scales = scales;
    this.estimates = estimates;
  }

  /**
   * Reads a row per cell of "outcomes", which estimate the true values. They are exact unless there
   * are "families", with the "observed" values and their "scales".
   */
  public static List<Measurement> from(NamedArrays arrays, int cells) {
    int[] all = IntStream.range(0, cells).toArray();
    double[][] estimates = arrays.table("outcomes", cells).columnsOf(all);
    if (!arrays.has("families")) {
      double[] none = new double[cells];
      return Arrays.stream(estimates)
          .map(own -> new Measurement(Family.NORMAL, own, none, own))
          .toList();
    }
    int[] families = arrays.integers("families");
    double[][] observed = arrays.table("observed", cells).columnsOf(all);
    double[][] scales = arrays.table("scales", cells).columnsOf(all);
    return IntStream.range(0, families.length)
        .mapToObj(
            j ->
                new Measurement(
                    Family.BY_CODE.get(families[j]), observed[j], scales[j], estimates[j]))
        .toList();
  }

  /** Returns the same indicator with some more cells missing. */
  public Measurement without(int[] cells) {
    double[] fewer = observed.clone();
    Arrays.stream(cells).forEach(cell -> fewer[cell] = Double.NaN);
    return new Measurement(family, fewer, scales, estimates);
  }

  public int cells() {
    return observed.length;
  }

  public boolean isObserved(int cell) {
    return !Double.isNaN(observed[cell]);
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
    if (isObserved(cell)) {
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

  /** Returns what {@link #expand} leaves out, for a cell that is observed but not exact. */
  double logConstant(int cell) {
    return family.logConstant(observed[cell], scales[cell]);
  }

  /** Turns a true value into a proportion or a rate, if it is a count's. */
  public double inverseLink(double eta) {
    return family.inverseLink(eta);
  }

  /** Draws an observation, or NaN if the cell has no total or exposure. */
  public double draw(int cell, double eta, Rng rng) {
    return Double.isNaN(scales[cell]) ? Double.NaN : family.draw(scales[cell], eta, rng);
  }

  /** Returns the moments of a new observation whose true value is normal. */
  public Moments moments(int cell, double mean, double variance) {
    return family.moments(scales[cell], mean, variance);
  }
}
