package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import spatlatent.field.Regression;
import spatlatent.math.Covariance;

/** One component: coefficients (beta), a field (phi, Lambda) and an error covariance (Sigma). */
final class Component {
  private final Regression means;
  private final boolean diagonal;
  private Covariance errors;

  Component(MixturePrior prior) {
    means = new Regression(prior.outcomes(), prior.terms(), prior.field());
    diagonal = prior.errors().diagonal();
    errors = Covariance.identity(prior.outcomes());
  }

  Regression means() {
    return means;
  }

  Covariance errors() {
    return errors;
  }

  void setErrors(Covariance errors) {
    this.errors = errors;
  }

  int width() {
    return means.width() + Covariance.width(errors.dimension(), diagonal);
  }

  void write(DoubleBuffer out) {
    errors.write(out, diagonal);
    means.write(out);
  }

  void read(DoubleBuffer in) {
    errors = Covariance.read(in, errors.dimension(), diagonal);
    means.read(in);
  }

  void copyFrom(Component other) {
    errors = other.errors;
    means.copyFrom(other.means);
  }
}
