package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.List;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;

/**
 * What the sizes of a survey and its model call for.
 *
 * @param augmented whether each row has traits of its own, or else they are integrated out
 */
public record SurveyConditions(
    SurveyData data, SurveyPrior prior, boolean augmented, Thresholds thresholds) {

  /**
   * Chooses whether to augment. That needs whole rows, which unequal weights do not give, and rows
   * that are alike within a component.
   */
  public static SurveyConditions choose(SurveyData data, SurveyPrior prior, Thresholds thresholds) {
    double numericShare = (double) prior.numericItems().size() / prior.items().size();
    boolean costlyIntegral =
        thresholds.isOver(Threshold.INTEGRATED_FACTORS, prior.factors())
            || (prior.factors() > 0
                && thresholds.isOver(Threshold.NUMERIC_ITEM_SHARE, numericShare));
    return new SurveyConditions(
        data, prior, costlyIntegral && drawsLabels(data, prior), thresholds);
  }

  private static boolean drawsLabels(SurveyData data, SurveyPrior prior) {
    return !data.isWeighted() && !prior.comparesGroups();
  }

  /** Tells whether any step may condition on the rows' labels and traits. */
  boolean drawsLabels() {
    return drawsLabels(data, prior);
  }

  public boolean isLarge() {
    return thresholds.isOver(
        Threshold.LARGE_SURVEY_PATTERNS, augmented ? data.rows() : data.patterns());
  }

  /**
   * Tells whether one Hamiltonian step, with a dense metric, moves all the items. Where no labels
   * are drawn, no slices can take its place, whatever it costs.
   */
  public boolean hasJointStep() {
    int coefficients = prior.components() * prior.dims() * (prior.factors() + 1);
    return !augmented
        && (!drawsLabels()
            || !thresholds.isOver(Threshold.DENSE_METRIC_COEFFICIENTS, coefficients));
  }

  /**
   * Returns the nominal items with a level of too few rows to hold its loadings in every component.
   */
  public List<Item> itemsWithRareLevels() {
    return prior.nominalItems().stream()
        .filter(
            item ->
                prior.components() > 1 && Arrays.stream(data.answers(item)).anyMatch(this::isRare))
        .toList();
  }

  private boolean isRare(double rows) {
    return thresholds.isUnder(Threshold.RARE_LEVEL_ROWS, rows / prior.components());
  }

  /** Two traits have too many nodes for these steps, and weights would make them inexact. */
  boolean hasNominalSteps() {
    return !augmented
        && isLarge()
        && prior.factors() == 1
        && prior.components() > 1
        && !prior.nominalItems().isEmpty()
        && drawsLabels();
  }

  boolean hasRareLevelStep() {
    return hasNominalSteps() && !itemsWithRareLevels().isEmpty();
  }

  boolean hasBinaryItems() {
    return prior.items().stream().anyMatch(item -> item.levels() == 2);
  }

  boolean hasItemsOfManyLevels() {
    return prior.items().stream().anyMatch(item -> item.levels() > 2);
  }

  boolean hasThresholds() {
    return prior.items().stream().anyMatch(item -> item.thresholds() > 1);
  }

  boolean hasFactorAnalysis() {
    return prior.factors() > 0 && !thresholds.isOver(Threshold.ANALYSED_COORDINATES, prior.dims());
  }
}
