package spatlatent.observation;

import java.util.Optional;
import spatlatent.math.Covariance;
import spatlatent.math.PartialNormal;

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
}
