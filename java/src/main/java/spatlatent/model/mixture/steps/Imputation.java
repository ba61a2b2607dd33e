package spatlatent.model.mixture.steps;

import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.CensoredErrors;
import spatlatent.threads.Work;

/** Draws the missing and censored outcomes of a block's rows, given their labels. */
final class Imputation {
  private Imputation() {}

  /** Returns the completed outcomes. The pass must hold the block's labels as its memberships. */
  static double[][] draw(
      RowBlock block, MixtureData data, MixtureState state, RowPass pass, Rng rng) {
    int outcomes = block.outcomes().length;
    boolean anyMissing =
        data.patterns().get(block.pattern()).length + data.censoring(block).count() < outcomes;
    double[][] values = new double[outcomes][block.rows()];
    Work.add(150.0 * block.rows());
    double[] residuals = new double[outcomes];
    for (int k = 0; k < state.components().size(); k++) {
      DMatrixRMaj gain = pass.pattern(block, k).normal().gain();
      Optional<CensoredErrors> censored = pass.pattern(block, k).censored();
      for (int cell = 0; cell < block.cells().count(); cell++) {
        for (int row = block.cells().start(cell); row < block.cells().end(cell); row++) {
          if (pass.memberships()[k][row] == 0) {
            continue;
          }
          for (int j = 0; j < outcomes; j++) {
            residuals[j] = block.outcomes()[j][row] - pass.means(k)[j][cell];
          }
          double[] errors =
              anyMissing
                  ? givenExact(state.component(k).errors(), gain, residuals, rng)
                  : residuals.clone();
          if (censored.isPresent()) {
            censored.get().impose(residuals, errors, rng);
          }
          for (int j = 0; j < outcomes; j++) {
            values[j][row] = pass.means(k)[j][cell] + errors[j];
          }
        }
      }
    }
    return values;
  }

  /** A draw of all errors, corrected by the regression on its differences from the exact ones. */
  private static double[] givenExact(
      Covariance covariance, DMatrixRMaj gain, double[] residuals, Rng rng) {
    double[] errors = covariance.draw(rng);
    Vectors.addScaled(
        1, Dense.times(gain, Vectors.difference(residuals, errors)), errors, errors.length);
    return errors;
  }
}
