package spatlatent.model.factor;

import java.util.List;
import spatlatent.testing.Scenario;

/** The models on which the factor model's plans are proved whole. */
public final class FactorScenarios {
  private FactorScenarios() {}

  public static List<Scenario> all() {
    return List.of();
  }
}
