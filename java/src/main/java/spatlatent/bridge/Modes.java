package spatlatent.bridge;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Chain;
import spatlatent.mcmc.ModeSample;
import spatlatent.mcmc.Model;
import spatlatent.summary.BridgeSampling;
import spatlatent.summary.BridgeSampling.Estimate;
import spatlatent.threads.Workers;

/** What R asks of stored draws, to tell a posterior's modes apart and to weigh them. */
public final class Modes extends Held<Model<?>> {
  public Modes(Inputs inputs) {
    super(() -> Models.sampler(inputs));
  }

  /** Gives each draw's sketch, end to end; see {@link ModeSample}. */
  public Job sketches(double[] draws, int threads) {
    int width = content().width();
    double[][] sketches = new double[draws.length / width][];
    IntConsumer share =
        thread -> {
          Chain chain = content().newChain(new Rng(0, 0));
          for (int i = thread; i < sketches.length; i += threads) {
            chain.read(DoubleBuffer.wrap(draws, i * width, width));
            sketches[i] = ModeSample.sketch(chain);
          }
        };
    return new Job(
        () -> {
          Workers.run(threads, threads, share);
          return Vectors.concatenate(sketches);
        });
  }

  public boolean hasDensity() {
    return content().density().isPresent();
  }

  /** Gives the log mass of the mode that some aligned draws are from, and its standard error. */
  public Job logMass(double[] draws, double enoughError) {
    return new Job(
        () -> {
          var density = content().density().orElseThrow();
          Estimate estimate =
              BridgeSampling.of(
                  density::logDensity,
                  eachDraw(draws, density::pointOf),
                  enoughError,
                  new Rng(0, 0));
          return new double[] {estimate.logMass(), estimate.error()};
        });
  }

  private static double[][] eachDraw(double[] draws, Function<DoubleBuffer, double[]> reader) {
    List<double[]> results = new ArrayList<>();
    for (DoubleBuffer in = DoubleBuffer.wrap(draws); in.hasRemaining(); ) {
      Workers.stopIfCancelled();
      results.add(reader.apply(in));
    }
    return results.toArray(double[][]::new);
  }
}
