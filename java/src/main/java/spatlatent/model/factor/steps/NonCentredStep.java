package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Hamiltonian;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.IndexPrecision;

/**
 * Moves all loadings and error variances by Hamiltonian steps on the {@link NonCentredDensity}, and
 * carries the indices along. Given the indices, these parameters can hardly move, least of all when
 * a variance is small. Given the indices' standardised departures from their scores they are nearly
 * as free as with the indices integrated out, and without a field exactly so. This is a partially
 * non-centred parametrisation: Papaspiliopoulos, Roberts and Skold (2007), "A general framework for
 * the parametrization of hierarchical models", Statistical Science 22.
 *
 * <p>The mass matrix is the diagonal of the expected information, since a dense one would not
 * survive a rotation of the factors.
 */
final class NonCentredStep implements Kernel, Hamiltonian.Metric {

  /** Together these cost about as much as the Gram matrices that they share, on 3,000 areas. */
  private static final int TRAJECTORIES = 3;

  /**
   * Tuning takes the step to the edge of the integrator's stability, which moves with the indices.
   * Shorter steps seldom diverge, and gradients are cheap.
   */
  private static final double SAFETY = 0.7;

  /** The least information in a log variance, for one that the data hardly bound from below. */
  private static final double LEAST_INFORMATION = 1;

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final List<IndexPrecision> precisions;
  private final Hamiltonian hamiltonian;

  /** The mass matrix as standard deviations: with each field's innovation 1, and as it is now. */
  private double[] unitDeviations;

  private final double[] deviations;

  NonCentredStep(
      FactorPrior prior, FactorData data, FactorState state, List<IndexPrecision> precisions) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    this.precisions = precisions;
    deviations = new double[prior.indicators() * (prior.factors() + 1)];
    unitDeviations = new double[deviations.length];
    Arrays.fill(unitDeviations, 1);
    hamiltonian = new Hamiltonian(deviations.length);
  }

  @Override
  public Move step(Rng rng) {
    var density = new NonCentredDensity(prior, data, state, precisions, rng);
    double[] point = NonCentredDensity.coordinates(state);
    matchInnovations();
    Move moves = Move.NONE;
    for (int i = 0; i < TRAJECTORIES; i++) {
      moves = moves.plus(hamiltonian.step(density, this, point, rng));
    }
    if (moves.anyAccepted()) {
      density.moveTo(point);
    }
    return moves;
  }

  /** Sets the mass matrix from the state. */
  void fit() {
    int factors = prior.factors();
    double[] innovations = FactorScores.innovationPrecisions(precisions);
    var scores = new FactorScores(NonCentredDensity.coordinates(state), innovations);
    for (int f = 0; f < factors; f++) {
      double[] index = new double[data.areas()];
      Vectors.multiply(state.factors().get(f).index(), data.roots(), index, index.length);
      Vectors.shift(-Vectors.mean(index), index, index.length);
      double squares = Vectors.dot(index, index, index.length);
      for (int j = 0; j < prior.indicators(); j++) {
        double information = squares * scores.partialPrecision(j) + 1 / prior.loadingVariances()[j];
        unitDeviations[j * factors + f] = 1 / Math.sqrt(information * innovations[f]);
      }
    }
    for (int j = 0; j < prior.indicators(); j++) {
      double share = state.variances()[j] * scores.partialPrecision(j);
      double information =
          0.5 * data.areas() * share * share + prior.errorRates()[j] / state.variances()[j];
      unitDeviations[prior.indicators() * factors + j] =
          1 / Math.sqrt(LEAST_INFORMATION + information);
    }
  }

  /** The loadings' scale follows the spatial parameters, which this step does not change. */
  private void matchInnovations() {
    double[] innovations = FactorScores.innovationPrecisions(precisions);
    int loadings = prior.indicators() * prior.factors();
    Arrays.setAll(
        deviations,
        i -> unitDeviations[i] * (i < loadings ? Math.sqrt(innovations[i % prior.factors()]) : 1));
  }

  @Override
  public void drawMomentum(double[] momentum, Rng rng) {
    System.arraycopy(rng.normals(momentum.length), 0, momentum, 0, momentum.length);
  }

  @Override
  public void toMomentumChange(double[] gradient) {
    Vectors.multiply(gradient, deviations, gradient, gradient.length);
  }

  @Override
  public void toVelocity(double[] momentum, double[] velocity) {
    Vectors.multiply(momentum, deviations, velocity, velocity.length);
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("hamiltonian", hamiltonian);
  }

  @Override
  public void beginTuning() {
    fit();
    hamiltonian.beginTuning();
  }

  @Override
  public void endTuning() {
    hamiltonian.endTuning();
    hamiltonian.stepSize().set(SAFETY * hamiltonian.stepSize().get());
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("deviations", unitDeviations.clone());
    hamiltonian.saveTuning(out);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    unitDeviations = in.get("deviations").clone();
    hamiltonian.restoreTuning(in);
  }
}
