package spatlatent.math;

/** A matrix that should be positive definite is not, or a density is not a number. */
public final class NumericalException extends ArithmeticException {
  private static final long serialVersionUID = 1;

  public NumericalException(String message) {
    super(message);
  }
}
