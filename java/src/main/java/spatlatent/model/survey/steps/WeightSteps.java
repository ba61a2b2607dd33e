package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.List;
import spatlatent.allocation.MixingSteps;
import spatlatent.latent.JointStep;
import spatlatent.math.Rng;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.SurveyState;

/** Updates the mixing weights, given how many of each pattern's rows have each label. */
public final class WeightSteps {
  private final SurveyState state;
  private final MixingSteps mixing;
  private final SurveyData data;

  /** By component and pattern. */
  private final int[][] counts;

  WeightSteps(SurveyData data, SurveyState state, int leading) {
    this.state = state;
    this.data = data;
    mixing = new MixingSteps(data.mixingRegressors(), state.mixing, leading);
    counts = new int[state.prior.components()][data.patterns()];
  }

  /** Returns the live counts, by component and pattern. */
  int[][] counts() {
    return counts;
  }

  boolean isEmpty(int component) {
    return Arrays.stream(counts[component]).allMatch(count -> count == 0);
  }

  void clearCounts() {
    Arrays.stream(counts).forEach(own -> Arrays.fill(own, 0));
  }

  /** Records the labels' counts, and takes the steps that do not depend on them. */
  void updateWithoutLabels(Rng rng) {
    recordSizes();
    mixing.updateHyperparameters(rng);
  }

  private void recordSizes() {
    Arrays.setAll(state.sizes, component -> Arrays.stream(counts[component]).sum());
  }

  public void update(Rng rng) {
    recordSizes();

    for (int component = 1; component < counts.length; component++) {
      int[] own = counts[component];
      mixing.labelTotals().get(component - 1).clear();
      data.addTotals(pattern -> own[pattern], mixing.labelTotals().get(component - 1));
    }
    mixing.jointStep().step(rng);
    mixing.updateHyperparameters(rng);
    mixing.updateLevels(state.sizes, rng);
    mixing.expandFields(rng);
  }

  /** Returns the step that warm-up tunes, if there is one. */
  public List<JointStep> tunedSteps() {
    return state.prior.mixing().isConstant() ? List.of() : List.of(mixing.jointStep());
  }
}
