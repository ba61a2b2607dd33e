package spatlatent.model.survey;

import java.util.function.IntToDoubleFunction;
import spatlatent.math.Softmax;
import spatlatent.field.LinearTerms;
import spatlatent.field.DesignBlock;

/** Each unit's mixing weights, and its probability of each component given its answers. */
final class Memberships {
  private final SurveyData data;
  private final SurveyState state;
  private final Softmax softmax = new Softmax(DesignBlock.CAPACITY);
  private final double[][] block;

  /** By component and unit. */
  private final double[][] weights;

  private final double[][] probabilities;
  private final double[] logLikelihoods;

  Memberships(SurveyData data, SurveyState state) {
    this.data = data;
    this.state = state;
    int components = state.prior.components();
    block = new double[components][DesignBlock.CAPACITY];
    weights = new double[components][data.units()];
    probabilities = new double[components][data.units()];
    logLikelihoods = new double[data.units()];
  }

  /** Takes the log likelihoods by component and unit. */
  void update(double[][] byComponent) {
    updateWeights();
    int first = 0;
    for (DesignBlock design : data.blocks()) {
      int size = design.size();
      state.mixing.predict(design, block);
      for (int k = 0; k < block.length; k++) {
        for (int i = 0; i < size; i++) {
          block[k][i] += byComponent[k][first + i];
        }
      }
      normaliseInto(probabilities, first, size);
      for (int i = 0; i < size; i++) {
        logLikelihoods[first + i] += softmax.logNormaliser(i);
      }
      first += size;
    }
  }

  /** Updates the weights alone. */
  void updateWeights() {
    int first = 0;
    for (DesignBlock design : data.blocks()) {
      state.mixing.predict(design, block);
      normaliseInto(weights, first, design.size());
      for (int i = 0; i < design.size(); i++) {
        logLikelihoods[first + i] = -softmax.logNormaliser(i);
      }
      first += design.size();
    }
  }

  private void normaliseInto(double[][] out, int first, int size) {
    softmax.normalise(block, size);
    for (int k = 0; k < block.length; k++) {
      System.arraycopy(block[k], 0, out[k], first, size);
    }
  }

  double weight(int component, int unit) {
    return weights[component][unit];
  }

  double probability(int component, int unit) {
    return probabilities[component][unit];
  }

  /** Returns the log likelihood of each unit's rows. */
  double[] logLikelihoods() {
    return logLikelihoods;
  }

  double logLikelihood() {
    double sum = 0;
    for (int unit = 0; unit < logLikelihoods.length; unit++) {
      sum += data.size(unit) * logLikelihoods[unit];
    }
    return sum;
  }

  /** Adds a value for each unit to a component's totals by covariate and area. */
  void addTotals(IntToDoubleFunction value, LinearTerms totals) {
    int first = 0;
    for (DesignBlock design : data.blocks()) {
      for (int i = 0; i < design.size(); i++) {
        block[0][i] = value.applyAsDouble(first + i);
      }
      design.addTotals(block[0], totals);
      first += design.size();
    }
  }
}
