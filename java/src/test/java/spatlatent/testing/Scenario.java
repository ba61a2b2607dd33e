package spatlatent.testing;

import java.util.List;
import java.util.function.Supplier;
import spatlatent.math.Rng;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;

/**
 * A small model on which a plan is proved whole.
 *
 * @param switches each is forced both ways, and must make a difference here
 */
public record Scenario(String name, Simulator simulator, List<Threshold> switches) {
  public Scenario(String name, Simulator simulator, Threshold... switches) {
    this(name, simulator, List.of(switches));
  }

  /** Draws parameters and data, and stands a chain at those parameters. */
  @FunctionalInterface
  public interface Simulator {
    Subject draw(Thresholds thresholds, Fault fault, Rng rng);
  }

  /** A trial whose step is one iteration of the plan, which an exact draw need never build. */
  public record Subject(Invariance.Trial trial, Supplier<Plan> plan) {}

  @Override
  public String toString() {
    return name;
  }
}
