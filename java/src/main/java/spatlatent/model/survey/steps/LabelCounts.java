package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.List;
import spatlatent.latent.TermValues;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.SurveyState;

/** How many of each pattern's rows have each label. */
final class LabelCounts {
  private final SurveyData data;
  private final double[] sizes;
  private final List<TermValues> totals;

  /** By component and pattern. */
  private final int[][] counts;

  /** Takes the live totals from which the mixing weights are updated. */
  LabelCounts(SurveyData data, SurveyState state, List<TermValues> totals) {
    this.data = data;
    this.totals = totals;
    sizes = state.sizes;
    counts = new int[sizes.length][data.patterns()];
  }

  void clear() {
    Arrays.stream(counts).forEach(own -> Arrays.fill(own, 0));
  }

  void add(int component, int pattern, int rows) {
    counts[component][pattern] += rows;
  }

  /** Sets the components' sizes and those totals, once every row has been added. */
  void passOn() {
    Arrays.setAll(sizes, component -> Arrays.stream(counts[component]).sum());
    for (int component = 1; component < counts.length; component++) {
      int[] own = counts[component];
      totals.get(component - 1).clear();
      data.addTotals(data.blocks(), pattern -> own[pattern], totals.get(component - 1));
    }
  }
}
