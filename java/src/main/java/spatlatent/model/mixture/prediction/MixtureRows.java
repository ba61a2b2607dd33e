package spatlatent.model.mixture.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import spatlatent.alignment.Relabellable;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Runs;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.summary.RowDraws;

/** Evaluates stored draws of the spatial mixture on the rows of a data set. */
public final class MixtureRows implements RowDraws, Relabellable {
  private final MixtureData data;
  private final MixtureState state;
  private final MixtureState reordered;
  private final RowPass pass;
  private final double[][] weights;
  private final double[] expectations;
  private final double[] logLikelihoods;
  private final double[][] memberships;
  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);
  private final double[] values = new double[RegressorBlock.CAPACITY];

  private final boolean averagesGroups;
  private final Optional<MeasuredMeans> measured;
  private GroupEffects groups;

  /** With the array "averageGroups", the rows' own groups are averaged over. */
  public MixtureRows(MixtureSpec spec, NamedArrays arrays) {
    MixturePrior prior = MixturePrior.from(spec, arrays);
    data = new MixtureData(arrays);
    state = new MixtureState(prior);
    reordered = new MixtureState(prior);
    pass = RowPass.of(data, state);
    measured =
        spec.family().isMeasured()
            ? Optional.of(new MeasuredMeans(data, state, pass))
            : Optional.empty();
    averagesGroups = arrays.has("averageGroups");
    groups = GroupEffects.none(state);
    logLikelihoods = new double[data.rows()];
    memberships = new double[prior.components()][data.rows()];
    expectations = new double[data.rows() * prior.outcomes()];
    weights = new double[prior.components()][RegressorBlock.CAPACITY];
  }

  @Override
  public int rows() {
    return data.rows();
  }

  @Override
  public int components() {
    return weights.length;
  }

  @Override
  public Map<String, Supplier<double[]>> quantities() {
    return Map.of(
        "logLikelihood",
        this::logLikelihoods,
        "expectation",
        this::expectations,
        "ownMean",
        this::ownMeans,
        "evidence",
        this::evidence,
        "membership",
        () -> Vectors.concatenate(memberships()));
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
    if (averagesGroups) {
      groups = GroupEffects.averagedOut(state);
    }
  }

  public double[] logLikelihoods() {
    if (groups.nodes() > 1) {
      averageOverNodes();
    } else {
      pass.forEachLogLikelihood(DoubleBuffer.wrap(logLikelihoods)::put);
    }
    return logLikelihoods;
  }

  /** Sets the log likelihoods and the memberships, averaged over the groups' effects. */
  private void averageOverNodes() {
    double[] own = new double[rows()];
    double[][] ownMemberships = new double[memberships.length][rows()];
    Arrays.fill(logLikelihoods, Double.NEGATIVE_INFINITY);
    for (int node = 0; node < groups.nodes(); node++) {
      groups.atNode(
          node,
          state,
          () -> {
            pass.forEachLogLikelihood(DoubleBuffer.wrap(own)::put);
            classify(ownMemberships);
          });
      Vectors.shift(Math.log(groups.weights()[node]), own, rows());
      for (int row = 0; row < rows(); row++) {
        logLikelihoods[row] = Vectors.logSumExp(new double[] {logLikelihoods[row], own[row]});
        double share = Math.exp(own[row] - logLikelihoods[row]);
        for (int k = 0; k < memberships.length; k++) {
          memberships[k][row] += share * (ownMemberships[k][row] - memberships[k][row]);
        }
      }
    }
  }

  /** The generator is seeded by the draw, so that no result depends on the threads. */
  private double[] ownMeans() {
    var rng = new Rng(Arrays.hashCode(state.component(0).means().coefficients().get()), 0);
    return overNodes(() -> measured.orElseThrow().ofOwnRows(rng));
  }

  private double[] overNodes(Supplier<double[]> means) {
    if (groups.nodes() == 1) {
      return means.get();
    }
    Arrays.fill(expectations, 0);
    for (int node = 0; node < groups.nodes(); node++) {
      double weight = groups.weights()[node];
      groups.atNode(
          node,
          state,
          () -> Vectors.addScaled(weight, means.get(), expectations, expectations.length));
    }
    return expectations;
  }

  double[] expectations() {
    if (measured.isPresent()) {
      return overNodes(() -> measured.get().ofNewRows(true));
    }
    double[] byCell = new double[RegressorBlock.CAPACITY];
    Arrays.fill(expectations, 0);
    for (RowBlock block : data.blocks()) {
      int cells = weigh(block);
      for (int j = 0; j < block.outcomes().length; j++) {
        Arrays.fill(byCell, 0);
        for (int k = 0; k < weights.length; k++) {
          predictMeans(state.component(k), block.regressors(), j);
          Vectors.addProduct(1, weights[k], values, byCell, cells);
        }
        block.cells().expand(byCell, values);
        System.arraycopy(values, 0, expectations, j * rows() + block.firstRow(), block.rows());
      }
    }
    return expectations;
  }

  @Override
  public double[][] memberships() {
    if (groups.nodes() > 1) {
      averageOverNodes();
    } else {
      classify(memberships);
    }
    return memberships;
  }

  /** Returns the log of each row's likelihood in each component, over that in the mixture. */
  private double[] evidence() {
    double[] logs = Vectors.concatenate(memberships());
    for (RowBlock block : data.blocks()) {
      weigh(block);
      for (int k = 0; k < weights.length; k++) {
        block.cells().expand(weights[k], values);
        for (int i = 0, at = k * rows() + block.firstRow(); i < block.rows(); i++, at++) {
          logs[at] = Math.log(logs[at] / values[i]);
        }
      }
    }
    return logs;
  }

  private void classify(double[][] out) {
    pass.run(
        block -> {
          for (int k = 0; k < out.length; k++) {
            System.arraycopy(pass.memberships()[k], 0, out[k], block.firstRow(), block.rows());
          }
        });
  }

  @Override
  public void writeReordered(int[] order, DoubleBuffer out) {
    reordered.copyFrom(state, order);
    reordered.write(out);
  }

  private void predictMeans(Component component, RegressorBlock regressors, int outcome) {
    component.means().response(outcome).predict(regressors, values);
    if (data.limits().confines(outcome)) {
      confine(component, regressors, outcome);
      return;
    }
    Runs runs = regressors.areaRuns();
    for (int run = 0; component.shape().family().isSkewed() && run < runs.count(); run++) {
      double mean = component.errorMean(regressors.areaOfRun(run))[outcome];
      for (int cell = runs.start(run); cell < runs.end(run); cell++) {
        values[cell] += mean;
      }
    }
  }

  /** Replaces the cells' locations with the means of what would be recorded. */
  private void confine(Component component, RegressorBlock regressors, int outcome) {
    ErrorDistribution errors =
        ErrorDistribution.of(
            component, new int[0], new int[] {outcome}, data.families(), data.limits());
    Runs runs = regressors.areaRuns();
    double[] unknown = new double[component.errors().dimension()];
    for (int run = 0; run < runs.count(); run++) {
      errors.condition(regressors.areaOfRun(run), unknown);
      for (int cell = runs.start(run); cell < runs.end(run); cell++) {
        values[cell] = errors.recordedMean(0, values[cell]);
      }
    }
  }

  /** Sets a block's mixing weights and returns its number of cells. */
  private int weigh(RowBlock block) {
    state.mixing().predict(block.mixingRegressors(), weights);
    softmax.normalise(weights, block.cells().count());
    return block.cells().count();
  }
}
