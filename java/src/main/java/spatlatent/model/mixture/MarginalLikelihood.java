package spatlatent.model.mixture;

import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.cluster.MixingLikelihood;
import spatlatent.field.DesignBlock;
import spatlatent.field.FieldLikelihood;
import spatlatent.field.Information;
import spatlatent.field.LinearTerms;
import spatlatent.math.CovarianceCoordinates;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;

/**
 * The likelihood with the labels and missing outcomes summed out. Its globals are each component's
 * coefficients and error covariance, and then the mixing coefficients.
 */
final class MarginalLikelihood implements FieldLikelihood {
  /** What belongs to one component: its error covariance's coordinates, and the gradients. */
  private record Part(
      Component component,
      CovarianceCoordinates errors,
      double[] errorGradient,
      List<LinearTerms> meanGradients) {}

  private final MixturePrior prior;
  private final MixtureData data;
  private final RowPass pass;
  private final MixingLikelihood mixing;
  private final RowScores scores;
  private final List<Part> parts = new ArrayList<>();
  private final List<Block> globals = new ArrayList<>();
  private final List<FieldBlock> fields = new ArrayList<>();
  private final double[][] pulls;

  MarginalLikelihood(MixturePrior prior, MixtureData data, MixtureState state, RowPass pass) {
    this.prior = prior;
    this.data = data;
    this.pass = pass;
    for (Component component : state.components()) {
      var errors = new CovarianceCoordinates(prior.errors());
      var part =
          new Part(
              component, errors, new double[errors.values().length], component.means().zeros());
      parts.add(part);
      component.means().enlist(part.meanGradients(), globals, fields);
      globals.add(new Block(errors.values(), part.errorGradient()));
    }
    mixing = new MixingLikelihood(data.mixingDesign(), state.mixing());
    globals.addAll(mixing.globals());
    fields.addAll(mixing.fields());
    scores = new RowScores(prior, state, pass, parts.stream().map(Part::errors).toList());
    pulls = new double[prior.outcomes()][DesignBlock.CAPACITY];
  }

  @Override
  public List<Block> globals() {
    return globals;
  }

  @Override
  public List<FieldBlock> fields() {
    return fields;
  }

  @Override
  public void pull() {
    parts.forEach(part -> part.errors().set(part.component().errors()));
  }

  @Override
  public void push() {
    parts.forEach(part -> part.component().setErrors(part.errors().covariance()));
  }

  /** Returns the log likelihood alone. */
  double logLikelihood() {
    double sum = -mixing.logNormalisers(true, false);
    pass.prepare();
    for (RowBlock block : data.blocks()) {
      pass.classify(block);
      sum += pass.logLikelihood(block);
    }
    return sum;
  }

  double[] shares() {
    return mixing.shares();
  }

  @Override
  public double logDensity(boolean valueWanted) {
    double sum = mixing.logPrior() - mixing.logNormalisers(valueWanted, true);
    DMatrixRMaj[] errorGradients = new DMatrixRMaj[parts.size()];
    for (int k = 0; k < parts.size(); k++) {
      errorGradients[k] = new DMatrixRMaj(prior.outcomes(), prior.outcomes());
    }
    pass.prepare();
    for (RowBlock block : data.blocks()) {
      pass.classify(block);
      sum += valueWanted ? pass.logLikelihood(block) : 0;
      CellMoments[] moments = pass.residualMoments(block, block.outcomes(), block.total());
      for (int k = 0; k < parts.size(); k++) {
        addGradients(block, k, moments[k], errorGradients[k]);
      }
    }
    for (int k = 0; k < parts.size(); k++) {
      parts.get(k).errors().addGradient(errorGradients[k], parts.get(k).errorGradient());
      sum += logPrior(parts.get(k));
    }
    return sum;
  }

  @Override
  public void addInformation(Information information) {
    scores.addOuterProducts(information);
    int offset = 0;
    for (Part part : parts) {
      for (int j = 0; j < prior.outcomes(); j++, offset += prior.terms()) {
        information.addGlobal(offset, prior.coefficients().get(j).precision());
      }
      information.addGlobal(offset, part.errors().priorCurvature());
      offset += part.errorGradient().length;
    }
    mixing.addPriorInformation(information, offset);
  }

  private void addGradients(
      RowBlock block, int k, CellMoments residuals, DMatrixRMaj errorGradient) {
    int cells = block.cells().count();
    DMatrixRMaj precision = pass.errorLaw(block, k).precision();
    Dense.combine(precision, residuals.sums(), pulls, cells);
    for (int j = 0; j < pulls.length; j++) {
      block.design().addTotals(pulls[j], parts.get(k).meanGradients().get(j));
    }
    if (k > 0) {
      block.mixingDesign().addTotals(residuals.counts(), mixing.gradients().get(k - 1));
    }
    double count = Vectors.sum(residuals.counts(), 0, cells);
    CommonOps_DDRM.addEquals(errorGradient, 0.5, Dense.sandwich(precision, residuals.products()));
    CommonOps_DDRM.addEquals(errorGradient, -0.5 * count, precision);
  }

  private double logPrior(Part part) {
    double sum = part.errors().logPrior(part.component().errors(), part.errorGradient());
    for (int j = 0; j < prior.outcomes(); j++) {
      double[] coefficients = part.component().means().predictor(j).terms();
      sum +=
          prior.coefficients().get(j).logDensity(coefficients, part.meanGradients().get(j).terms());
    }
    return sum;
  }
}
