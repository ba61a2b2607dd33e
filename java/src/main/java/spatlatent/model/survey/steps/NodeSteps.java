package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemRegressions;
import spatlatent.model.survey.likelihood.ItemTable;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Draws each row's label and its node of the traits, after which the items are independent and each
 * needs only its counts. This moves the parameters of rare answers, whose posteriors are too skewed
 * for a Hamiltonian step.
 */
public final class NodeSteps {
  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final CoefficientSteps coefficients;
  private final LabelCounts labels;
  private final ItemRegressions numerics;
  private final int[] recordedPatterns;

  /** Takes the number of leading components whose common answers a Hamiltonian step moves. */
  NodeSteps(
      SurveyData data,
      SurveyState state,
      SurveyPass pass,
      RotationConstraint rotation,
      LabelCounts labels,
      int leading) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    coefficients = new CoefficientSteps(state, pass, rotation, leading);
    this.labels = labels;
    numerics = new ItemRegressions(state, state.prior.numericItems());
    int[] patternOf = data.patternOfRows();
    recordedPatterns =
        Arrays.stream(data.evenlySpacedRows(state.prior.recordedRows()))
            .map(row -> patternOf[row])
            .toArray();
  }

  public void drawLabelsAndNodes(Rng rng) {
    Work.add(50.0 * Math.min(data.rows(), 10 * data.patterns()));
    pass.prepare(false);
    pass.clearCounts();
    labels.clear();
    numerics.clear();
    for (int pattern = 0, recorded = 0; pattern < data.patterns(); pattern++) {
      pass.weigh(pattern);
      drawRows(pattern, rng);
      for (;
          recorded < recordedPatterns.length && recordedPatterns[recorded] == pattern;
          recorded++) {
        for (int component = 0; component < state.memberships.length; component++) {
          state.memberships[component][recorded] = pass.membership(component);
        }
      }
    }
    pass.passCountsOn();
    labels.passOn();
  }

  /** Records the components' sizes and memberships, for which a single one needs no pass. */
  void recordLabels(Rng rng) {
    if (state.prior.components() > 1) {
      drawLabelsAndNodes(rng);
      return;
    }
    state.sizes[0] = IntStream.range(0, data.patterns()).map(data::copies).sum();
    Arrays.fill(state.memberships[0], 1);
  }

  private void drawRows(int pattern, Rng rng) {
    pass.drawRows(
        rng,
        (component, node, rows) -> {
          labels.add(component, pattern, rows);
          pass.addNumerics(component, node, rows, numerics);
        });
  }

  public void updateCoefficients(Rng rng) {
    boolean[] empty = new boolean[state.prior.components()];
    for (int component = 0; component < empty.length; component++) {
      empty[component] = state.sizes[component] == 0;
    }
    for (Item item : state.prior.categoricalItems()) {
      Workers.stopIfCancelled();
      coefficients.updateItem(item, empty, rng);
    }
  }

  /** See {@link CoefficientSteps#updateRare}. */
  void updateRareCoefficients(int components, Rng rng) {
    coefficients.updateRare(components, rng);
  }

  /** Draws some components' means and loadings from their prior, given those of the others. */
  void drawPrior(IntPredicate components, Rng rng) {
    state.prior.items().forEach(item -> coefficients.drawPrior(item, components, rng));
  }

  public void updateNumerics(Rng rng) {
    numerics.draw(rng);
  }

  public void updateThresholds(Rng rng) {
    for (Item item : state.prior.categoricalItems()) {
      if (item.thresholds() > 1) {
        double[][][] counts = new double[state.prior.components()][][];
        Arrays.setAll(counts, component -> pass.tables().countsIn(item, component));
        DoubleSupplier logLikelihood =
            () ->
                IntStream.range(0, counts.length)
                    .mapToDouble(k -> logLikelihood(k, item, counts[k]))
                    .sum();
        for (int cut = 1; cut < item.thresholds(); cut++) {
          ThresholdStep.update(state, item, cut, data.rows(), logLikelihood, rng);
        }
      }
    }
  }

  private double logLikelihood(int component, Item item, double[][] counts) {
    ItemTable table = pass.tables().table(item, component);
    return table.logLikelihood(pass.tables().rule(component), state.items, counts);
  }
}
