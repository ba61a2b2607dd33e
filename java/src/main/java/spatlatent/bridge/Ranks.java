package spatlatent.bridge;

import java.util.Arrays;
import spatlatent.math.Table;
import spatlatent.summary.Averages;
import spatlatent.summary.IndexRanks;

/** What R asks of a batch of draws of an index, which lie end to end; see {@link IndexRanks}. */
public final class Ranks {
  private Ranks() {}

  public static Job ranks(double[] draws, int areas) {
    return new Job(() -> IndexRanks.ranks(new Table(draws, areas)));
  }

  public static Job classCounts(double[] draws, int areas, double[] weights, double[] ends) {
    return new Job(() -> IndexRanks.classCounts(new Table(draws, areas), weights, ends));
  }

  /** Begins to find the totals of the {@link Averages} that the inputs describe. */
  public static Job averages(double[] draws, int areas, Inputs inputs) {
    return new Job(
        () -> {
          Averages averages = Averages.from(inputs.take()).orElseThrow();
          for (int draw = 0; draw < draws.length / areas; draw++) {
            averages.add(draw, Arrays.copyOfRange(draws, draw * areas, (draw + 1) * areas));
          }
          return averages.totals();
        });
  }

  public static Job centresAndScales(double[] draws, int areas) {
    return new Job(() -> IndexRanks.centresAndScales(new Table(draws, areas)));
  }
}
