package spatlatent.model.survey.likelihood;

import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.SurveyState;

/** Each pattern's means of the traits, before its answers are seen. */
final class PatternMeans {
  private final SurveyData data;
  private final SurveyState state;
  private final double[] block = new double[RegressorBlock.CAPACITY];

  /** By component, factor and pattern; empty if all are 0. */
  private final double[][][] means;

  /** By component: how far beyond a standard normal's the nodes must reach. */
  private final double[] reaches;

  PatternMeans(SurveyData data, SurveyState state) {
    this.data = data;
    this.state = state;
    means = new double[state.traits.means().size()][state.prior.factors()][data.patterns()];
    reaches = new double[state.prior.components()];
  }

  /** Recomputes them from the current state, given the radius that covers a standard normal. */
  void update(double radius) {
    for (int k = 0; k < means.length; k++) {
      double squares = 0;
      for (int factor = 0; factor < means[k].length; factor++) {
        predict(state.traits.means().get(k).response(factor), means[k][factor]);
        squares += largestSquare(means[k][factor]);
      }
      reaches[k] = Math.sqrt(squares) + radius * (Math.sqrt(state.traits.variance(k)) - 1);
    }
  }

  private void predict(TermValues terms, double[] out) {
    int first = 0;
    for (RegressorBlock regressors : data.traitBlocks()) {
      terms.predict(regressors, block);
      System.arraycopy(block, 0, out, first, regressors.size());
      first += regressors.size();
    }
  }

  private static double largestSquare(double[] values) {
    double largest = 0;
    for (double value : values) {
      largest = value * value > largest ? value * value : largest;
    }
    return largest;
  }

  double of(int component, int factor, int pattern) {
    return means.length == 0 ? 0 : means[component][factor][pattern];
  }

  double[] reaches() {
    return reaches;
  }
}
