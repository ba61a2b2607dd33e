package spatlatent.model.survey;

import java.util.List;
import spatlatent.testing.Scenario;

/** The models on which the survey model's plans are proved whole. */
public final class SurveyScenarios {
  private SurveyScenarios() {}

  public static List<Scenario> all() {
    return List.of();
  }
}
