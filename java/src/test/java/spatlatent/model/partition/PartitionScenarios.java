package spatlatent.model.partition;

import java.util.List;
import spatlatent.testing.Scenario;

/** The models on which the partition model's plans are proved whole. */
public final class PartitionScenarios {
  private PartitionScenarios() {}

  public static List<Scenario> all() {
    return List.of();
  }
}
