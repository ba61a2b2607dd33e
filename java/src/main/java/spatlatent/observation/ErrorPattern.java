package spatlatent.observation;

import java.util.Optional;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.PartialNormal;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * Errors with some scale matrix, of which some are observed exactly, some censored, and the rest
 * missing.
 *
 * @param normal the exact ones' distribution, if the errors were normal
 */
public record ErrorPattern(
    Covariance scale, int[] exact, PartialNormal normal, Optional<CensoredErrors> censored) {

  public static ErrorPattern of(Covariance scale, int[] exact, Censoring censoring) {
    var normal = new PartialNormal(scale, exact);
    return new ErrorPattern(
        scale,
        exact,
        normal,
        censoring.count() == 0
            ? Optional.empty()
            : Optional.of(new CensoredErrors(normal, censoring)));
  }

  /** Completes so many rows' residuals, which are by outcome and row, in place. */
  public void complete(double[][] residuals, int rows, Rng rng) {
    Work.add(150.0 * rows);
    double[] own = new double[residuals.length];
    for (int row = 0; row < rows; row++) {
      for (int j = 0; j < own.length; j++) {
        own[j] = residuals[j][row];
      }
      double[] errors = complete(own, rng);
      for (int j = 0; j < own.length; j++) {
        residuals[j][row] = errors[j];
      }
    }
  }

  /** Returns a row's normal errors with the missing and censored drawn, given its residuals. */
  public double[] complete(double[] residuals, Rng rng) {
    double[] errors = residuals.clone();
    if (exact.length + censored.map(own -> own.censoring().count()).orElse(0) < errors.length) {
      // A draw of all errors is corrected by the regression on its gaps from the exact ones.
      errors = scale.draw(rng);
      double[] correction = Dense.times(normal.gain(), Vectors.difference(residuals, errors));
      Vectors.addScaled(1, correction, errors, errors.length);
    }
    if (censored.isPresent()) {
      censored.get().impose(residuals, errors, rng);
    }
    return errors;
  }
}
