package spatlatent.model.factor.indicators;

import java.util.Arrays;
import java.util.function.IntFunction;
import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Move;
import spatlatent.observation.Measurement;
import spatlatent.observation.Measurement.Expansions;
import spatlatent.threads.Work;

/**
 * One indicator's true values (eta), given their means and the precision of the errors about them.
 * Areas are then independent. Each area's series is proposed from the normal that one Newton step
 * gives, which is exact for normal observations: Gamerman (1997), "Sampling from the posterior
 * distribution in generalized linear mixed models", Statistics and Computing 7.
 */
public final class TrueValues {
  /**
   * Newton's method overshoots on an exponential, so no logit or log rate moves further at once.
   */
  static final double LONGEST_STEP = 1;

  /** After a step this short, the mode is off by about its square. */
  static final double LAST_STEP = 0.03;

  /** Enough to cross any plausible range of a logit in the longest steps. */
  static final int MOST_NEWTON_STEPS = 50;

  /** Each removes most of the error that is left of the normal approximation at the mode. */
  private static final int CORRECTIONS = 5;

  /** Those of the corrections' t proposals, whose tails reach beyond any posterior's here. */
  private static final int DEGREES_OF_FREEDOM = 4;

  /** Each area's log density, and the normal approximation about some values. */
  private record Newton(double[] logDensities, double[] step, ErrorConditional conditional) {}

  private final Measurement measurement;
  private final double[] means;
  private final SerialPrecision precision;
  private final int areas;

  public TrueValues(Measurement measurement, double[] means, SerialPrecision precision) {
    this.measurement = measurement;
    this.means = means;
    this.precision = precision;
    areas = means.length / precision.size();
  }

  /** Draws values afresh, with each area's own generator. For counts the draw is nearly exact. */
  public double[] draw(IntFunction<Rng> rngOfArea) {
    double[] values = measurement.estimates();
    Arrays.setAll(values, cell -> measurement.isObserved(cell) ? values[cell] : means[cell]);
    if (measurement.isNormal()) {
      update(values, rngOfArea);
      return values;
    }
    Newton atMode = moveToMode(values);
    double[] standard = normals(rngOfArea);
    double[] drawn = propose(values, atMode, standard);
    double[] logWeights = logWeights(drawn, standard);
    for (int i = 0; i < CORRECTIONS; i++) {
      double[] wide = students(rngOfArea);
      double[] proposal = propose(values, atMode, wide);
      double[] proposed = logWeights(proposal, wide);
      for (int area = 0; area < areas; area++) {
        if (rngOfArea.apply(area).uniform() < Tabulated.exp(proposed[area] - logWeights[area])) {
          logWeights[area] = proposed[area];
          copyArea(area, proposal, drawn);
        }
      }
    }
    return drawn;
  }

  /** Returns each area's log density over that of the t, for independent Metropolis steps. */
  private double[] logWeights(double[] values, double[] standard) {
    double[] errors = Vectors.difference(values, means);
    double[] logWeights = logDensities(measurement.expand(values), errors, precision.times(errors));
    for (int area = 0; area < areas; area++) {
      double squares = DEGREES_OF_FREEDOM;
      for (int cell = area; cell < values.length; cell += areas) {
        squares += standard[cell] * standard[cell];
      }
      logWeights[area] += 0.5 * (DEGREES_OF_FREEDOM + precision.size()) * Tabulated.log(squares);
    }
    return logWeights;
  }

  /** Draws a standard multivariate t for each area. */
  private double[] students(IntFunction<Rng> rngOfArea) {
    double[] standard = normals(rngOfArea);
    for (int area = 0; area < areas; area++) {
      double product = 1;
      for (int i = 0; i < DEGREES_OF_FREEDOM / 2; i++) {
        product *= 1 - rngOfArea.apply(area).uniform();
      }
      double scale = Math.sqrt(-0.5 * DEGREES_OF_FREEDOM / Tabulated.log(product));
      for (int cell = area; cell < standard.length; cell += areas) {
        standard[cell] *= scale;
      }
    }
    return standard;
  }

  private void copyArea(int area, double[] from, double[] to) {
    for (int cell = area; cell < to.length; cell += areas) {
      to[cell] = from[cell];
    }
  }

  /** Takes one Metropolis-Hastings step in every area. */
  public Move update(double[] values, IntFunction<Rng> rngOfArea) {
    Newton here = newton(values);
    double[] standard = normals(rngOfArea);
    double[] proposal = propose(values, here, standard);
    if (measurement.isNormal()) {
      System.arraycopy(proposal, 0, values, 0, values.length);
      return Move.NONE;
    }
    Newton there = newton(proposal);
    double[] back = Vectors.difference(values, proposal);
    Vectors.addScaled(-1, there.step, back, back.length);
    double[] reverse = there.conditional.whiten(back);
    int accepted = 0;
    for (int area = 0; area < areas; area++) {
      double logRatio = there.logDensities[area] - here.logDensities[area];
      double determinants = 1;
      for (int cell = area; cell < values.length; cell += areas) {
        logRatio += 0.5 * (standard[cell] * standard[cell] - reverse[cell] * reverse[cell]);
        determinants *= here.conditional.variance(cell) / there.conditional.variance(cell);
      }
      if (rngOfArea.apply(area).uniform() < Tabulated.exp(logRatio) * Math.sqrt(determinants)) {
        copyArea(area, proposal, values);
        accepted++;
      }
    }
    return new Move(areas, accepted, 0);
  }

  /** Moves the values to within one short Newton step of the mode, and returns that step. */
  private Newton moveToMode(double[] values) {
    Newton newton = newton(values);
    for (int i = 0; i < MOST_NEWTON_STEPS && isLong(newton.step); i++) {
      for (int cell = 0; cell < values.length; cell++) {
        values[cell] += limited(newton.step[cell]);
      }
      newton = newton(values);
    }
    return newton;
  }

  static double limited(double step) {
    return Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, step));
  }

  private static boolean isLong(double[] steps) {
    return Arrays.stream(steps).anyMatch(step -> Math.abs(step) > LAST_STEP);
  }

  private static double[] propose(double[] values, Newton newton, double[] standard) {
    double[] proposal = newton.conditional.colour(standard);
    Vectors.addScaled(1, newton.step, proposal, proposal.length);
    Vectors.addScaled(1, values, proposal, proposal.length);
    return proposal;
  }

  private double[] normals(IntFunction<Rng> rngOfArea) {
    Work.add(20.0 * means.length);
    double[] standard = new double[means.length];
    for (int first = 0; first < standard.length; first += areas) {
      for (int area = 0; area < areas; area++) {
        standard[first + area] = rngOfArea.apply(area).normal();
      }
    }
    return standard;
  }

  private Newton newton(double[] values) {
    Expansions likelihood = measurement.expand(values);
    double[] errors = Vectors.difference(values, means);
    double[] weighted = precision.times(errors);

    var conditional = new ErrorConditional(precision, likelihood.curvatures());
    double[] step = conditional.solve(Vectors.difference(likelihood.slopes(), weighted));
    return new Newton(logDensities(likelihood, errors, weighted), step, conditional);
  }

  /** Gathers each area's log density in the first cells of the likelihood's values. */
  private double[] logDensities(Expansions likelihood, double[] errors, double[] weighted) {
    double[] sums = likelihood.values();
    Vectors.addProduct(-0.5, errors, weighted, sums, sums.length);
    for (int cell = sums.length - 1; cell >= areas; cell--) {
      sums[cell - areas] += sums[cell];
    }
    return sums;
  }
}
