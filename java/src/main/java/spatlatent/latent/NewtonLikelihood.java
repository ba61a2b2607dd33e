package spatlatent.latent;

/** A likelihood that is log-concave in its fields and globals, and so suits Newton's method. */
public interface NewtonLikelihood extends FieldLikelihood {
  /** Adds the gradient of {@link #logDensity} and minus its Hessian, in one pass over the rows. */
  void expand(Information information);

  @Override
  default void addInformation(Information information) {
    expand(information);
  }
}
