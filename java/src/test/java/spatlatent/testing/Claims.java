package spatlatent.testing;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.math.Covariance;
import spatlatent.math.CovariancePrior;

/** Writes the parts of a field that a step may claim to update; see {@link Invariance.Trial}. */
public final class Claims {
  private Claims() {}

  public static void values(MultivariateField field, DoubleBuffer out) {
    Arrays.stream(field.values()).forEach(out::put);
  }

  public static void covariance(MultivariateField field, DoubleBuffer out) {
    field.covariance().write(out, field.prior().covariance().diagonal());
  }

  public static void valuesAndCovariance(MultivariateField field, DoubleBuffer out) {
    values(field, out);
    covariance(field, out);
  }

  public static void all(MultivariateField field, DoubleBuffer out) {
    hyperparameters(field, out);
    values(field, out);
  }

  public static void all(LinearPredictor predictor, DoubleBuffer out) {
    out.put(predictor.coefficients().get());
    predictor.fields().forEach(field -> all(field, out));
  }

  /** The covariance, and a proper field's dependence. */
  public static void hyperparameters(MultivariateField field, DoubleBuffer out) {
    covariance(field, out);
    if (field.prior().structure().hasParameter()) {
      out.put(field.dependence());
    }
  }

  /** Writes all of a covariance but the variances that its prior holds at 1. */
  public static void free(Covariance value, CovariancePrior prior, DoubleBuffer out) {
    for (int j = 0; j < prior.dimension(); j++) {
      for (int l = prior.diagonal() ? j : 0; l <= (prior.hasUnitVariance(j) ? j - 1 : j); l++) {
        out.put(value.matrix().get(j, l));
      }
    }
  }
}
