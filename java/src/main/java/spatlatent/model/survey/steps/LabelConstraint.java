package spatlatent.model.survey.steps;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import spatlatent.alignment.Assignment;
import spatlatent.allocation.ConfinedKernel;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalTable;
import spatlatent.math.Rng;
import spatlatent.math.RunningMoments;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * Keeps latent classes in the order that is nearest to a pivot, which warm-up learns. Classes that
 * the data hardly tell apart can trade places as a chain runs, and a metric that was learned for
 * one order fails in any other. The pivot is that of Marin, Mengersen and Robert (2005), "Bayesian
 * modelling and inference on mixtures of distributions", Handbook of Statistics 25.
 *
 * <p>The posterior must be the same in every order. Steps that treat all classes alike may then
 * leave the order, which is put back afterwards. Tuned steps must be rejected if they leave it.
 */
public final class LabelConstraint implements Kernel {
  private final SurveyState state;
  private final boolean applies;

  /** The {@link #profiles} of typical classes, or none if it is forgotten. */
  private double[] pivot = new double[0];

  private RunningMoments observed = new RunningMoments();
  private boolean tuning;

  public LabelConstraint(SurveyState state) {
    this.state = state;
    SurveyPrior prior = state.prior;
    // A class's traits would also have to be turned to match.
    applies =
        prior.factors() == 0
            && prior.components() > 1
            && prior.mixing().isConstant()
            && !prior.mixing().allocation().hasSpares();
  }

  boolean applies() {
    return applies;
  }

  /** Puts the classes in order. */
  @Override
  public Move step(Rng rng) {
    int[] order = nearestOrder();
    if (!Assignment.isIdentity(order)) {
      state.read(DoubleBuffer.wrap(state.reordered(order).toArray()));
    }
    if (tuning) {
      observed.observe(profiles());
    }
    return Move.NONE;
  }

  /** Makes a reversible kernel, which must start from classes in order, keep them so. */
  public Kernel confine(Kernel kernel) {
    return applies
        ? new ConfinedKernel(kernel, state, () -> Assignment.isIdentity(nearestOrder()))
        : kernel;
  }

  private int[] nearestOrder() {
    adoptIfForgotten();
    double[] profiles = profiles();
    int dims = state.prior.dims();
    double[][] gain = new double[state.prior.components()][state.prior.components()];
    for (int label = 0; label < gain.length; label++) {
      for (int component = 0; component < gain.length; component++) {
        for (int dim = 0; dim < dims; dim++) {
          gain[label][component] += pivot[label * dims + dim] * profiles[component * dims + dim];
        }
      }
    }
    return Assignment.best(gain);
  }

  /** Returns the classes' means as probabilities, since those of rare answers roam far. */
  private double[] profiles() {
    int dims = state.prior.dims();
    double[] profiles = new double[state.prior.components() * dims];
    Arrays.setAll(profiles, i -> NormalTable.cdf(state.items.coefficients[i / dims][i % dims][0]));
    return profiles;
  }

  /** Discards the pivot, after the state has jumped or its labels have changed. */
  @Override
  public void refresh() {
    pivot = new double[0];
    observed = new RunningMoments();
  }

  private void adoptIfForgotten() {
    if (pivot.length == 0) {
      pivot = profiles();
    }
  }

  @Override
  public void beginTuning() {
    pivot = observed.means();
    observed = new RunningMoments();
    tuning = true;
  }

  @Override
  public void endTuning() {
    tuning = false;
  }

  @Override
  public void saveTuning(NamedArrays out) {
    adoptIfForgotten();
    out.put("pivot", pivot);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    pivot = in.get("pivot");
  }
}
