package spatlatent.model.mixture;

import java.util.Arrays;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.numbers.gamma.LogGamma;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.StandardNormal;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.parameters.Component;

/** The draws and the density of two errors in any family, from the definitions. */
final class ShapedErrors {
  private ShapedErrors() {}

  /** A normal vector's sign is turned with the chance that the skewing factor leaves. */
  static double[] draw(Component component, int area, Rng rng) {
    double[] noise = component.errors().draw(rng);
    double factor = 1;
    if (component.shape().family().isSkewed()) {
      factor = rng.normal() < Vectors.dot(slant(component, area), noise, 2) ? 1 : -1;
    }
    if (component.shape().family().hasDf()) {
      factor /= Math.sqrt(rng.chiSquared(component.shape().df()) / component.shape().df());
    }
    Vectors.scale(factor, noise, noise, 2);
    return noise;
  }

  private static double[] slant(Component component, int area) {
    double[] slant = component.shape().skewnessIn(area, 2);
    Arrays.setAll(slant, j -> slant[j] / Math.sqrt(component.errors().matrix().get(j, j)));
    return slant;
  }

  /** Azzalini and Capitanio's density, and their formula for one outcome's skewness. */
  static double density(Component component, int area, int[] seen, double[] errors) {
    DMatrixRMaj whole = component.errors().matrix();
    var scale = new Covariance(Dense.select(whole, seen));
    double[] slant = slant(component, area);
    if (seen.length == 1) {
      int j = seen[0];
      int l = 1 - j;
      double slope = whole.get(j, l) / whole.get(j, j);
      slant =
          new double[] {
            (slant[j] + slope * slant[l])
                / Math.sqrt(1 + slant[l] * slant[l] * (whole.get(l, l) - slope * whole.get(j, l)))
          };
    }
    int count = seen.length;
    double square = Vectors.dot(errors, Dense.times(scale.precision(), errors), count);
    double level = Vectors.dot(slant, errors, count);
    double df = component.shape().df();
    double root = Math.exp(-scale.logDeterminant() / 2);
    if (Double.isInfinite(df)) {
      return 2
          * root
          * Math.exp(-square / 2)
          / Math.pow(2 * Math.PI, count / 2.0)
          * StandardNormal.cdf(level);
    }
    double constant =
        Math.exp(LogGamma.value((df + count) / 2) - LogGamma.value(df / 2))
            / Math.pow(df * Math.PI, count / 2.0);
    return 2
        * root
        * constant
        * Math.pow(1 + square / df, -(df + count) / 2)
        * new TDistribution(null, df + count)
            .cumulativeProbability(level * Math.sqrt((df + count) / (df + square)));
  }
}
