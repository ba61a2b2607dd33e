package spatlatent.summary;

import java.nio.DoubleBuffer;
import java.util.List;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/** A model that simulates its rows' outcomes again, under one stored draw at a time. */
public interface Replicator extends StoredDraws {
  /** Returns a posterior predictive replicate under the current draw, by row first. */
  double[] replicate(Rng rng);

  /**
   * Returns a replicate under each of several draws, end to end. Each has a seed of its own, so
   * that none depends on how the draws are shared out.
   */
  static double[] replicates(List<Replicator> byThread, double[] draws, double[] seeds) {
    int width = draws.length / seeds.length;
    int threads = byThread.size();
    double[][] replicates = new double[seeds.length][];
    Workers.run(
        threads,
        threads,
        thread -> {
          for (int i = thread; i < seeds.length; i += threads) {
            Workers.stopIfCancelled();
            byThread.get(thread).read(DoubleBuffer.wrap(draws, i * width, width));
            replicates[i] = byThread.get(thread).replicate(new Rng((long) seeds[i], 0));
          }
        });
    return Vectors.concatenate(replicates);
  }
}
