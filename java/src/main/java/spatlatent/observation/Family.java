package spatlatent.observation;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.commons.math3.special.Gamma;
import spatlatent.math.Expansion;
import spatlatent.math.GaussHermite;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.StandardNormal;
import spatlatent.math.Tabulated;

/** The distribution of an observation given its true value (eta) and a known scale. */
public enum Family {
  /** The scale is a standard error, and 0 makes the observation exact. */
  NORMAL {
    @Override
    public void expand(double observed, double scale, double eta, Expansion out) {
      double precision = 1 / (scale * scale);
      double slope = scale == 0 ? 0 : (observed - eta) * precision;
      out.set(-0.5 * slope * (observed - eta), slope, precision);
    }

    @Override
    public double logConstant(double observed, double scale) {
      return -0.5 * StandardNormal.LOG_TWO_PI - Math.log(scale);
    }

    @Override
    public double inverseLink(double eta) {
      return eta;
    }

    @Override
    public double draw(double scale, double eta, Rng rng) {
      return scale == 0 ? eta : eta + scale * rng.normal();
    }

    @Override
    public Moments moments(double scale, double mean, double variance) {
      return new Moments(mean, variance + scale * scale);
    }
  },

  /** The scale is the total, and the true value a logit. */
  BINOMIAL {
    @Override
    public void expand(double observed, double scale, double eta, Expansion out) {
      double odds = Tabulated.exp(-Math.abs(eta));
      double larger = 1 / (1 + odds);
      out.set(
          observed * eta - scale * (Math.max(eta, 0) + Tabulated.log(1 + odds)),
          observed - scale * (eta > 0 ? larger : odds * larger),
          scale * odds * larger * larger);
    }

    @Override
    public double logConstant(double observed, double scale) {
      return Gamma.logGamma(scale + 1)
          - Gamma.logGamma(observed + 1)
          - Gamma.logGamma(scale - observed + 1);
    }

    @Override
    public double inverseLink(double eta) {
      return 1 / (1 + Tabulated.exp(-eta));
    }

    @Override
    public double draw(double scale, double eta, Rng rng) {
      return rng.binomial(scale, inverseLink(eta));
    }

    @Override
    public Moments moments(double scale, double mean, double variance) {
      double deviation = Math.sqrt(variance);
      double first = 0;
      double second = 0;
      for (int node = 0; node < GaussHermite.SIZE; node++) {
        double share = inverseLink(mean + deviation * GaussHermite.node(node));
        first += GaussHermite.weight(node) * share;
        second += GaussHermite.weight(node) * share * share;
      }
      return new Moments(
          scale * first, scale * (first - second) + scale * scale * (second - first * first));
    }
  },

  /** The scale is the exposure, and the true value a log rate. */
  POISSON {
    @Override
    public void expand(double observed, double scale, double eta, Expansion out) {
      double expected = scale * Tabulated.exp(eta);
      out.set(observed * eta - expected, observed - expected, expected);
    }

    @Override
    public double logConstant(double observed, double scale) {
      return observed * Math.log(scale) - Gamma.logGamma(observed + 1);
    }

    @Override
    public double inverseLink(double eta) {
      return Tabulated.exp(eta);
    }

    @Override
    public double draw(double scale, double eta, Rng rng) {
      return rng.poisson(scale * inverseLink(eta));
    }

    @Override
    public Moments moments(double scale, double mean, double variance) {
      double expected = scale * Math.exp(mean + variance / 2);
      return new Moments(expected, expected + expected * expected * Math.expm1(variance));
    }
  };

  /** R sends a family as its position here. */
  private static final List<Family> BY_CODE = List.of(NORMAL, BINOMIAL, POISSON);

  /** Reads any "families" of so many outcomes, which are otherwise normal. */
  public static List<Family> from(NamedArrays arrays, int outcomes) {
    return arrays.has("families")
        ? Arrays.stream(arrays.integers("families")).mapToObj(BY_CODE::get).toList()
        : Collections.nCopies(outcomes, NORMAL);
  }

  /** Returns the mean of the inverse link of a normal true value. */
  public double meanRate(double mean, double variance) {
    return variance == 0 ? inverseLink(mean) : moments(1, mean, variance).mean();
  }

  /** Expands the log likelihood, less its {@link #logConstant}. */
  public abstract void expand(double observed, double scale, double eta, Expansion out);

  public abstract double logConstant(double observed, double scale);

  public abstract double inverseLink(double eta);

  public abstract double draw(double scale, double eta, Rng rng);

  /** Returns an observation's moments when its true value is normal. */
  public abstract Moments moments(double scale, double mean, double variance);
}
