package spatlatent.model.mixture.likelihood;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.TermValues;
import spatlatent.math.Dense;
import spatlatent.math.PartialNormal;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.CellMoments;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.threads.Work;

/**
 * The pass for normal components. A component's log density is a quadratic in the outcomes, whose
 * constant and linear terms belong to the cell. Only differences from the first component are
 * evaluated by row; the first's own terms and moments follow from the block's totals. Censored rows
 * are left to the superclass.
 */
final class NormalPass extends RowwisePass {
  private final double[][][] linearTerms;
  private final double[][] constants;
  private final double[][] locationGradients;

  NormalPass(MixtureData data, MixtureState state) {
    super(data, state);
    linearTerms = new double[components][outcomes][CAPACITY];
    constants = new double[components][CAPACITY];
    locationGradients = new double[outcomes][CAPACITY];
  }

  @Override
  public void classify(RowBlock block) {
    if (isCensored(block)) {
      super.classify(block);
      return;
    }
    int cells = block.cells().count();
    state.mixing().predict(block.mixingRegressors(), constants);
    for (int k = 0; k < components; k++) {
      setCellTerms(block, k);
    }
    Arrays.fill(memberships()[0], 0, block.rows(), 0);
    for (int k = 1; k < components; k++) {
      Vectors.addScaled(-1, constants[0], constants[k], cells);
      for (int j = 0; j < outcomes; j++) {
        Vectors.addScaled(-1, linearTerms[0][j], linearTerms[k][j], cells);
      }
      DMatrixRMaj curvature =
          Dense.plus(
              errorDistribution(block, k).precision(), -1, errorDistribution(block, 0).precision());
      evaluateQuadratic(block, k, curvature, memberships()[k]);
    }
    softmax.normalise(memberships(), block.rows());
  }

  @Override
  double logLikelihood(RowBlock block) {
    if (isCensored(block)) {
      return super.logLikelihood(block);
    }
    int cells = block.cells().count();
    CellMoments total = block.total();
    double sum = Vectors.dot(total.counts(), constants[0], cells);
    for (int j = 0; j < outcomes; j++) {
      sum += Vectors.dot(total.sums()[j], linearTerms[0][j], cells);
    }
    sum -=
        0.5
            * CommonOps_DDRM.trace(
                Dense.times(errorDistribution(block, 0).precision(), total.products()));
    return sum + sumOfLogNormalisers(block);
  }

  @Override
  public void logLikelihoods(RowBlock block, double[] out) {
    if (isCensored(block)) {
      super.logLikelihoods(block, out);
      return;
    }
    evaluateQuadratic(block, 0, errorDistribution(block, 0).precision(), out);
    for (int row = 0; row < block.rows(); row++) {
      out[row] += softmax.logNormaliser(row);
    }
  }

  @Override
  void addGradients(RowBlock block, List<ComponentGradient> gradients, List<TermValues> mixing) {
    if (isCensored(block)) {
      super.addGradients(block, gradients, mixing);
      return;
    }
    int cells = block.cells().count();
    CellMoments[] moments = residualMoments(block, block.outcomes(), block.total());
    for (int k = 0; k < components; k++) {
      ComponentGradient gradient = gradients.get(k);
      DMatrixRMaj precision = errorDistribution(block, k).precision();
      Dense.combine(precision, moments[k].sums(), locationGradients, cells);
      for (int j = 0; j < outcomes; j++) {
        gradient.means.get(j).addTotals(block.regressors(), locationGradients[j]);
      }
      if (k > 0) {
        mixing.get(k - 1).addTotals(block.mixingRegressors(), moments[k].counts());
      }
      CommonOps_DDRM.addEquals(
          gradient.errors, 0.5, Dense.sandwich(precision, moments[k].products()));
      CommonOps_DDRM.addEquals(
          gradient.errors, -0.5 * Vectors.sum(moments[k].counts(), 0, cells), precision);
    }
  }

  private void setCellTerms(RowBlock block, int k) {
    int cells = block.cells().count();
    PartialNormal errors = errorDistribution(block, k);
    locate(block, k);
    Dense.combine(errors.precision(), means(k), linearTerms[k], cells);
    Vectors.shift(errors.logConstant(), constants[k], cells);
    for (int j = 0; j < outcomes; j++) {
      Vectors.addProduct(-0.5, means(k)[j], linearTerms[k][j], constants[k], cells);
    }
  }

  private void evaluateQuadratic(RowBlock block, int k, DMatrixRMaj curvature, double[] out) {
    Runs cells = block.cells();
    double[][] values = block.outcomes();
    int rows = block.rows();
    Work.add(0.5 * rows * outcomes * (outcomes + 3));
    cells.expand(constants[k], out);
    for (int j = 0; j < outcomes; j++) {
      cells.expand(linearTerms[k][j], work);
      for (int l = 0; l <= j; l++) {
        Vectors.addScaled(-(l == j ? 0.5 : 1) * curvature.get(j, l), values[l], work, rows);
      }
      Vectors.addProduct(1, work, values[j], out, rows);
    }
  }
}
