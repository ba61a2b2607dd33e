package spatlatent.bridge;

import java.util.stream.DoubleStream;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.survey.SurveyModel;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.steps.SurveyConditions;

/** What R asks of a survey before it is fitted. */
public final class Surveys {
  private Surveys() {}

  /**
   * Gives 1 or 0 for whether it is best augmented, and for whether it is large; and then the
   * indices of the items that have rare levels. See {@link SurveyConditions}.
   */
  public static Job conditions(Inputs inputs) {
    return new Job(
        () -> {
          SurveyConditions survey =
              new SurveyModel(inputs.specification(SurveySpec.class), inputs.take())
                  .chooseConditions(Thresholds.USUAL);
          return DoubleStream.concat(
                  DoubleStream.of(survey.augmented() ? 1 : 0, survey.isLarge() ? 1 : 0),
                  survey.itemsWithRareLevels().stream().mapToDouble(Item::index))
              .toArray();
        });
  }
}
