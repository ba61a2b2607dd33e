package spatlatent.model.mixture.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.PartialNormal;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.CellMoments;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.ErrorDensity;
import spatlatent.observation.ErrorFamily;
import spatlatent.observation.ErrorPattern;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/** The one pass over the rows, which gives each its membership probabilities, a block at a time. */
public abstract class RowPass {
  static final int CAPACITY = RegressorBlock.CAPACITY;

  /** The work of the small matrices that a component needs for a pattern of outcomes. */
  private static final double PATTERN_WORK = 1500;

  final MixtureState state;
  final int components;
  final int outcomes;
  final Softmax softmax = new Softmax(CAPACITY);
  final double[] work = new double[CAPACITY];

  final MixtureData data;
  private final ErrorPattern[][] patterns;
  private final double[][][] means;
  private final double[][] memberships;
  private final double[] weighted = new double[CAPACITY];
  private final CellMoments[] moments;

  RowPass(MixtureData data, MixtureState state) {
    this.data = data;
    this.state = state;
    components = state.components().size();
    outcomes = state.component(0).errors().dimension();
    patterns = new ErrorPattern[data.patterns().size()][components];
    means = new double[components][outcomes][CAPACITY];
    memberships = new double[components][CAPACITY];
    moments = new CellMoments[components];
    Arrays.setAll(moments, k -> new CellMoments(outcomes, CAPACITY));
  }

  public static RowPass of(MixtureData data, MixtureState state) {
    return state.component(0).shape().family() == ErrorFamily.NORMAL
        ? new NormalPass(data, state)
        : new RowwisePass(data, state);
  }

  /** Sets a block's means and memberships. */
  public abstract void classify(RowBlock block);

  /** Returns the current block's log likelihood, but for the mixing weights' normalisers. */
  abstract double logLikelihood(RowBlock block);

  /** Sets each row's log likelihood, again without the mixing weights' normalisers. */
  public abstract void logLikelihoods(RowBlock block, double[] out);

  /**
   * Adds the block's gradient, for each component and for the log odds of those after the first.
   */
  abstract void addGradients(
      RowBlock block, List<ComponentGradient> gradients, List<TermValues> mixing);

  /** Classifies each block under the current state and hands it over. */
  public void run(Consumer<RowBlock> visitor) {
    prepare();
    for (RowBlock block : data.blocks()) {
      Workers.stopIfCancelled();
      classify(block);
      visitor.accept(block);
    }
  }

  /** Hands over each row's whole log likelihood, in order. */
  public void forEachLogLikelihood(DoubleConsumer out) {
    forBlocksOfLogLikelihoods(
        (block, values) -> Arrays.stream(values, 0, block.rows()).forEach(out));
  }

  /** Hands them over block by block, in a shared array. The memberships are then overwritten. */
  public void forBlocksOfLogLikelihoods(BiConsumer<RowBlock, double[]> out) {
    double[] values = new double[CAPACITY];
    run(
        block -> {
          logLikelihoods(block, values);
          int cells = block.cells().count();
          Work.add(8.0 * (cells + block.rows()));
          state.mixing().predict(block.mixingRegressors(), memberships);
          softmax.normalise(memberships, cells);
          for (int cell = 0; cell < cells; cell++) {
            double normaliser = softmax.logNormaliser(cell);
            for (int row = block.cells().start(cell); row < block.cells().end(cell); row++) {
              values[row] -= normaliser;
            }
          }
          out.accept(block, values);
        });
  }

  /** Reads the current state; it must be called before blocks are classified one by one. */
  public void prepare() {
    Workers.stopIfCancelled();
    for (int pattern = 0; pattern < patterns.length; pattern++) {
      Workers.stopIfCancelled();
      Work.add(PATTERN_WORK * components);
      for (int k = 0; k < components; k++) {
        patterns[pattern][k] =
            ErrorPattern.of(
                state.component(k).errors(),
                data.patterns().get(pattern),
                data.censorings().get(pattern));
      }
    }
  }

  /** Sets a component's {@link #means}. */
  public void locate(RowBlock block, int component) {
    for (int j = 0; j < outcomes; j++) {
      state
          .component(component)
          .means()
          .response(j)
          .predict(block.regressors(), means[component][j]);
      Vectors.shift(-data.centre(j), means[component][j], block.cells().count());
    }
  }

  /** Moves a component's density to the current block, and adds its logs to out. */
  ErrorDensity evaluate(ComponentDensity density, RowBlock block, int component, double[] out) {
    return density.evaluate(block, means[component], pattern(block, component), out);
  }

  public ErrorPattern pattern(RowBlock block, int component) {
    return patterns[block.pattern()][component];
  }

  boolean isCensored(RowBlock block) {
    return data.censoring(block).count() > 0;
  }

  /** Returns the live membership probabilities of the current block, by component and row. */
  public double[][] memberships() {
    return memberships;
  }

  /** Returns a component's memberships times the rows' sampling weights, in a shared array. */
  double[] weightedMemberships(RowBlock block, int component) {
    if (!block.weights().unequal()) {
      return memberships[component];
    }
    Vectors.multiply(memberships[component], block.weights().values(), weighted, block.rows());
    return weighted;
  }

  /** Returns the weighted sum of the logs of what normalised the current block's memberships. */
  double sumOfLogNormalisers(RowBlock block) {
    if (!block.weights().unequal()) {
      return softmax.sumOfLogNormalisers(block.rows());
    }
    double sum = 0;
    for (int row = 0; row < block.rows(); row++) {
      sum += block.weights().values()[row] * softmax.logNormaliser(row);
    }
    return sum;
  }

  /** Returns a component's locations, less the data's centre, by outcome and cell. */
  public double[][] means(int component) {
    return means[component];
  }

  PartialNormal errorDistribution(RowBlock block, int component) {
    return pattern(block, component).normal();
  }

  /**
   * Returns the moments of each component's residuals, weighted by the memberships.
   *
   * @param values the block's outcomes, or a completed copy of them
   * @param total the moments of those values over all components
   */
  public CellMoments[] residualMoments(RowBlock block, double[][] values, CellMoments total) {
    int cells = block.cells().count();
    Work.add((double) (components - 1) * block.rows() * outcomes * (outcomes + 3));
    moments[0].copyFrom(total, cells);
    for (int k = 1; k < components; k++) {
      moments[k].measure(weightedMemberships(block, k), values, block.cells(), work);
      moments[0].subtract(moments[k], cells);
    }
    for (int k = 0; k < components; k++) {
      moments[k].centreOn(means[k], cells);
    }
    return moments;
  }
}
