package spatlatent.latent;

import java.nio.DoubleBuffer;
import java.util.Optional;
import spatlatent.layout.ModelState;
import spatlatent.mcmc.PosteriorDensity;

/** The target of a {@link JointStep} on a model without fields, which is its whole posterior. */
public final class JointDensity implements PosteriorDensity {
  private final ModelState state;
  private final FieldLikelihood likelihood;
  private final JointCoordinates coordinates;

  private JointDensity(ModelState state, FieldLikelihood likelihood) {
    this.state = state;
    this.likelihood = likelihood;
    coordinates = new JointCoordinates(likelihood);
  }

  public static Optional<PosteriorDensity> of(ModelState state, FieldLikelihood likelihood) {
    return likelihood.fields().isEmpty()
        ? Optional.of(new JointDensity(state, likelihood))
        : Optional.empty();
  }

  @Override
  public double[] pointOf(DoubleBuffer draw) {
    state.read(draw);
    return coordinates.read();
  }

  @Override
  public double logDensity(double[] point) {
    coordinates.moveTo(point);
    likelihood.clearGradients();
    return likelihood.logDensity(true);
  }
}
