package spatlatent.model.mixture;

import java.util.Arrays;
import java.util.function.Consumer;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.field.DesignBlock;
import spatlatent.math.Dense;
import spatlatent.math.PartialNormal;
import spatlatent.math.Runs;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Workers;

/**
 * The one pass over the rows, which gives each its membership probabilities, a block at a time.
 *
 * <p>A component's log density is a quadratic in the outcomes, whose constant and linear terms
 * belong to the cell. Only differences from the first component are evaluated by row; the first's
 * own terms and moments follow from the block's totals.
 */
final class RowPass {
  private static final int CAPACITY = DesignBlock.CAPACITY;

  private final MixtureData data;
  private final MixtureState state;
  private final int components;
  private final int outcomes;
  private final PartialNormal[][] errorLaws;
  private final double[][][] means;
  private final double[][][] slopes;
  private final double[][] constants;
  private final double[][] memberships;
  private final CellMoments[] moments;
  private final Softmax softmax = new Softmax(CAPACITY);
  private final double[] work = new double[CAPACITY];

  RowPass(MixtureData data, MixtureState state) {
    this.data = data;
    this.state = state;
    components = state.components().size();
    outcomes = state.component(0).errors().dimension();
    errorLaws = new PartialNormal[data.patterns().size()][components];
    means = new double[components][outcomes][CAPACITY];
    slopes = new double[components][outcomes][CAPACITY];
    constants = new double[components][CAPACITY];
    memberships = new double[components][CAPACITY];
    moments = new CellMoments[components];
    Arrays.setAll(moments, k -> new CellMoments(outcomes, CAPACITY));
  }

  /** Classifies each block under the current state and hands it over. */
  void run(Consumer<RowBlock> visitor) {
    prepare();
    for (RowBlock block : data.blocks()) {
      classify(block);
      visitor.accept(block);
    }
  }

  /** Takes up the current state, before blocks are classified one by one. */
  void prepare() {
    Workers.stopIfCancelled();
    for (int pattern = 0; pattern < errorLaws.length; pattern++) {
      for (int k = 0; k < components; k++) {
        errorLaws[pattern][k] =
            new PartialNormal(state.component(k).errors(), data.patterns().get(pattern));
      }
    }
  }

  void classify(RowBlock block) {
    int cells = block.cells().count();
    state.mixing().predict(block.mixingDesign(), constants);
    for (int k = 0; k < components; k++) {
      setCellTerms(block, k);
    }
    Arrays.fill(memberships[0], 0, block.rows(), 0);
    for (int k = 1; k < components; k++) {
      Vectors.addScaled(-1, constants[0], constants[k], cells);
      for (int j = 0; j < outcomes; j++) {
        Vectors.addScaled(-1, slopes[0][j], slopes[k][j], cells);
      }
      DMatrixRMaj curvature =
          Dense.plus(errorLaw(block, k).precision(), -1, errorLaw(block, 0).precision());
      evaluateQuadratic(block, k, curvature, memberships[k]);
    }
    softmax.normalise(memberships, block.rows());
  }

  /** Returns the live membership probabilities of the current block, by component and row. */
  double[][] memberships() {
    return memberships;
  }

  /** Returns a component's means, less the data's centre, by outcome and cell. */
  double[][] means(int component) {
    return means[component];
  }

  PartialNormal errorLaw(RowBlock block, int component) {
    return errorLaws[block.pattern()][component];
  }

  /** Returns the current block's log likelihood, but for the mixing weights' normalisers. */
  double logLikelihood(RowBlock block) {
    int cells = block.cells().count();
    CellMoments total = block.total();
    double sum = Vectors.dot(total.counts(), constants[0], cells);
    for (int j = 0; j < outcomes; j++) {
      sum += Vectors.dot(total.sums()[j], slopes[0][j], cells);
    }
    sum -=
        0.5 * CommonOps_DDRM.trace(Dense.times(errorLaw(block, 0).precision(), total.products()));
    return sum + softmax.sumOfLogNormalisers(block.rows());
  }

  /** Sets the same for each row. */
  void logLikelihoods(RowBlock block, double[] out) {
    evaluateQuadratic(block, 0, errorLaw(block, 0).precision(), out);
    for (int row = 0; row < block.rows(); row++) {
      out[row] += softmax.logNormaliser(row);
    }
  }

  /**
   * Returns the moments of each component's residuals, weighted by the memberships.
   *
   * @param values the block's outcomes, or a completed copy of them
   * @param total the unweighted moments of those values
   */
  CellMoments[] residualMoments(RowBlock block, double[][] values, CellMoments total) {
    int cells = block.cells().count();
    moments[0].copyFrom(total, cells);
    for (int k = 1; k < components; k++) {
      moments[k].measure(memberships[k], values, block.cells(), work);
      moments[0].subtract(moments[k], cells);
    }
    for (int k = 0; k < components; k++) {
      moments[k].centreOn(means[k], cells);
    }
    return moments;
  }

  private void setCellTerms(RowBlock block, int k) {
    int cells = block.cells().count();
    PartialNormal law = errorLaw(block, k);
    for (int j = 0; j < outcomes; j++) {
      block.design().predict(state.component(k).means().predictor(j), means[k][j]);
      Vectors.shift(-data.centre(j), means[k][j], cells);
    }
    Dense.combine(law.precision(), means[k], slopes[k], cells);
    Vectors.shift(law.logConstant(), constants[k], cells);
    for (int j = 0; j < outcomes; j++) {
      Vectors.addProduct(-0.5, means[k][j], slopes[k][j], constants[k], cells);
    }
  }

  private void evaluateQuadratic(RowBlock block, int k, DMatrixRMaj curvature, double[] out) {
    Runs cells = block.cells();
    double[][] values = block.outcomes();
    int rows = block.rows();
    cells.expand(constants[k], out);
    for (int j = 0; j < outcomes; j++) {
      cells.expand(slopes[k][j], work);
      for (int l = 0; l <= j; l++) {
        Vectors.addScaled(-(l == j ? 0.5 : 1) * curvature.get(j, l), values[l], work, rows);
      }
      Vectors.addProduct(1, work, values[j], out, rows);
    }
  }
}
