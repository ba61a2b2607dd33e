package spatlatent.model.mixture.steps;

import spatlatent.math.Rng;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.ErrorPattern;
import spatlatent.threads.Work;

/** Draws the missing and censored outcomes of a block's rows, given their labels. */
final class Imputation {
  private Imputation() {}

  /** Returns the completed outcomes. The pass must hold the block's labels as its memberships. */
  static double[][] draw(RowBlock block, MixtureState state, RowPass pass, Rng rng) {
    int outcomes = block.outcomes().length;
    double[][] values = new double[outcomes][block.rows()];
    Work.add(150.0 * block.rows());
    double[] residuals = new double[outcomes];
    for (int k = 0; k < state.components().size(); k++) {
      ErrorPattern pattern = pass.pattern(block, k);
      for (int cell = 0; cell < block.cells().count(); cell++) {
        for (int row = block.cells().start(cell); row < block.cells().end(cell); row++) {
          if (pass.memberships()[k][row] == 0) {
            continue;
          }
          for (int j = 0; j < outcomes; j++) {
            residuals[j] = block.outcomes()[j][row] - pass.means(k)[j][cell];
          }
          double[] errors = pattern.complete(residuals, rng);
          for (int j = 0; j < outcomes; j++) {
            values[j][row] = pass.means(k)[j][cell] + errors[j];
          }
        }
      }
    }
    return values;
  }
}
