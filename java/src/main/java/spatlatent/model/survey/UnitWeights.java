package spatlatent.model.survey;

import spatlatent.field.DesignBlock;
import spatlatent.math.Softmax;

/** Each unit's mixing weights. */
final class UnitWeights {
  private final SurveyData data;
  private final SurveyState state;
  private final Softmax softmax = new Softmax(DesignBlock.CAPACITY);
  private final double[][] block;

  /** By component and unit. */
  private final double[][] weights;

  UnitWeights(SurveyData data, SurveyState state) {
    this.data = data;
    this.state = state;
    block = new double[state.prior.components()][DesignBlock.CAPACITY];
    weights = new double[state.prior.components()][data.units()];
  }

  /** Takes up the current state. */
  void update() {
    int first = 0;
    for (DesignBlock design : data.blocks()) {
      state.mixing.predict(design, block);
      softmax.normalise(block, design.size());
      for (int k = 0; k < block.length; k++) {
        System.arraycopy(block[k], 0, weights[k], first, design.size());
      }
      first += design.size();
    }
  }

  double of(int component, int unit) {
    return weights[component][unit];
  }
}
