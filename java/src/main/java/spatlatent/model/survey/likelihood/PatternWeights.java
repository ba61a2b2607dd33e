package spatlatent.model.survey.likelihood;

import spatlatent.latent.RegressorBlock;
import spatlatent.math.Softmax;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.SurveyState;

/** Each pattern's mixing weights. */
public final class PatternWeights {
  private final SurveyData data;
  private final SurveyState state;
  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);
  private final double[][] block;

  /** By component and pattern. */
  private final double[][] weights;

  public PatternWeights(SurveyData data, SurveyState state) {
    this.data = data;
    this.state = state;
    block = new double[state.prior.components()][RegressorBlock.CAPACITY];
    weights = new double[state.prior.components()][data.patterns()];
  }

  /** Recomputes the weights from the current state. */
  public void update() {
    int first = 0;
    for (RegressorBlock regressors : data.blocks()) {
      state.mixing.predict(regressors, block);
      softmax.normalise(block, regressors.size());
      for (int k = 0; k < block.length; k++) {
        System.arraycopy(block[k], 0, weights[k], first, regressors.size());
      }
      first += regressors.size();
    }
  }

  public double of(int component, int pattern) {
    return weights[component][pattern];
  }
}
