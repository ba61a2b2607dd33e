package spatlatent.mcmc;

import java.nio.DoubleBuffer;
import java.util.function.Supplier;
import spatlatent.math.Rng;

/**
 * A law that can be drawn from exactly, such as a prior, in the form that the driver runs.
 *
 * @param sources makes one for each chain
 */
public record IndependentDraws(int width, Supplier<Source> sources) implements Model<Chain> {
  /** Writes exact draws. */
  @FunctionalInterface
  public interface Source {
    void draw(Rng rng, DoubleBuffer out);
  }

  @Override
  public Chain newChain(Rng rng) {
    Source source = sources.get();
    double[] latest = new double[width];
    return new Chain() {
      @Override
      public void start(double[] given) {
        step();
      }

      @Override
      public void step() {
        source.draw(rng, DoubleBuffer.wrap(latest));
      }

      @Override
      public void write(DoubleBuffer draw) {
        draw.put(latest);
      }

      @Override
      public void read(DoubleBuffer draw) {
        draw.get(latest);
      }

      @Override
      public double modeScore() {
        return 0;
      }
    };
  }
}
