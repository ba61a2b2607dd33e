package spatlatent.mcmc;

import java.util.function.Supplier;
import spatlatent.layout.Layout;
import spatlatent.layout.ModelState;
import spatlatent.layout.StartingValues;
import spatlatent.math.Rng;

/**
 * A distribution that can be drawn from exactly, such as a prior, in the form that the driver runs.
 *
 * @param sources makes one for each chain
 */
public record IndependentDraws(Layout layout, Supplier<Source> sources) implements Model<Chain> {
  /** A state, and a way to draw all of it anew. */
  public interface Source {
    ModelState state();

    void draw(Rng rng);
  }

  @Override
  public Chain newChain(Rng rng) {
    Source source = sources.get();
    Plan plan = Plan.of(Entry.draw("exact", "everything, by an independent draw", source::draw));
    return new Chain() {
      @Override
      public Layout layout() {
        return source.state().layout();
      }

      @Override
      public void start(StartingValues given) {
        step();
      }

      @Override
      public Plan plan() {
        return plan;
      }

      @Override
      public void step() {
        plan.step(rng);
      }

      @Override
      public double modeScore() {
        return 0;
      }
    };
  }
}
