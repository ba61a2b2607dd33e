package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.cluster.Assignment;
import spatlatent.field.CarField;
import spatlatent.field.JointStep;
import spatlatent.math.Covariance;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Chain;

/**
 * A chain of the spatial mixture. Gibbs sweeps move the fields' covariances well but crawl when
 * components overlap; a Hamiltonian step with the labels summed out does the opposite. Each
 * iteration has both.
 */
public final class MixtureChain implements Chain {
  private static final int SWEEPS = 3;

  /** Large data sets are reflected less often, so that it costs about this many rows' work. */
  private static final int REFLECTED_ROWS = 10_000;

  private final MixturePrior prior;
  private final MixtureData data;
  private final StartSearch.LeastSquares pooledFit;
  private final MixtureSteps steps;
  private final MixtureState state;
  private final Rng rng;

  MixtureChain(MixturePrior prior, MixtureData data, StartSearch.LeastSquares pooledFit, Rng rng) {
    this.prior = prior;
    this.data = data;
    this.pooledFit = pooledFit;
    this.rng = rng;
    steps = MixtureSteps.of(prior, data);
    state = steps.state();
  }

  @Override
  public void start(double[] given) {
    var search = new StartSearch(prior, data, steps, rng);
    search.pool(pooledFit);
    int firstCoefficient = Covariance.width(prior.outcomes(), prior.errors().diagonal());
    // Without coefficients from the user, the components would all start alike.
    if (Double.isNaN(given[firstCoefficient])) {
      search.search();
    }
    if (Arrays.stream(given).allMatch(Double::isNaN)) {
      steps.tunedSteps().forEach(JointStep::forgetMetric);
      return;
    }
    double[] draw = state.toArray();
    Arrays.setAll(draw, i -> Double.isNaN(given[i]) ? draw[i] : given[i]);
    read(DoubleBuffer.wrap(draw));
    state.fields().forEach(CarField::constrain);
    steps.labels().draw(rng);
  }

  @Override
  public void step() {
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      steps.sweep(rng);
    }
    steps.mixing().stretchFields(rng);
    if (rng.uniform() * data.rows() < REFLECTED_ROWS) {
      steps.reflection().ifPresent(reflection -> reflection.step(rng));
    }
    steps.joint().step(rng);
  }

  @Override
  public void write(DoubleBuffer draw) {
    System.arraycopy(steps.likelihood().shares(), 0, state.shares(), 0, prior.components());
    state.write(draw);
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
    steps.tunedSteps().forEach(JointStep::forgetMetric);
  }

  @Override
  public double modeScore() {
    return steps.joint().logMass();
  }

  @Override
  public List<JointStep> parts() {
    return steps.tunedSteps();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    steps.joint().saveTuning(out.within("joint"));
    steps.mixing().jointStep().saveTuning(out.within("mixing"));
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    steps.joint().restoreTuning(in.within("joint"));
    steps.mixing().jointStep().restoreTuning(in.within("mixing"));
  }

  /** Numbers the components by the rising mean of their members' first outcome. */
  void sortComponents() {
    reorder(
        IntStream.range(0, prior.components())
            .boxed()
            .sorted(Comparator.comparingDouble(k -> state.firstOutcomeSums()[k] / state.sizes()[k]))
            .mapToInt(Integer::intValue)
            .toArray());
  }

  /** Numbers the components so that they share the most rows with another chain's. */
  void matchComponents(MixtureChain other) {
    int count = prior.components();
    double[][] shared = new double[count][count];
    RowPass theirs = other.steps.pass();
    theirs.prepare();
    steps
        .pass()
        .run(
            block -> {
              theirs.classify(block);
              for (int k = 0; k < count; k++) {
                for (int l = 0; l < count; l++) {
                  shared[k][l] +=
                      Vectors.dot(
                          theirs.memberships()[k], steps.pass().memberships()[l], block.rows());
                }
              }
            });
    reorder(Assignment.best(shared));
  }

  private void reorder(int[] order) {
    if (IntStream.range(0, order.length).anyMatch(k -> order[k] != k)) {
      var reordered = new MixtureState(prior);
      reordered.copyFrom(state, order);
      read(DoubleBuffer.wrap(reordered.toArray()));
    }
  }
}
