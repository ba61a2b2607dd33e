package spatlatent.summary;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;

/** The split R-hats of a map's many values, from draws that stream past and are not kept. */
public final class MapAgreement {
  /** So small a difference, in a probability or a map's standard deviations, matters to no one. */
  private static final double NEGLIGIBLE_DIFFERENCE = 0.01;

  private final int size;
  private final boolean standardise;
  private final RunningMoments[] halves;

  /**
   * Takes the numbers of values in a draw and of half chains.
   *
   * @param standardise whether to take out each draw's level and scale, which the whole map shares
   *     and which would hide any disagreement about its ranks
   */
  public MapAgreement(int size, int halves, boolean standardise) {
    this.size = size;
    this.standardise = standardise;
    this.halves = new RunningMoments[halves];
    Arrays.setAll(this.halves, half -> new RunningMoments());
  }

  /** Takes some of one half's draws, end to end. */
  public void observe(int half, double[] draws) {
    for (int from = 0; from < draws.length; from += size) {
      double[] values = Arrays.copyOfRange(draws, from, from + size);
      if (standardise) {
        Vectors.shift(-Vectors.mean(values), values, size);
        double spread = Math.sqrt(Vectors.dot(values, values, size) / size);
        Vectors.scale(spread > 0 ? 1 / spread : 1, values, values, size);
      }
      halves[half].observe(values);
    }
  }

  public double[] rhats() {
    double[][] means = Arrays.stream(halves).map(RunningMoments::means).toArray(double[][]::new);
    double[][] variances =
        Arrays.stream(halves).map(RunningMoments::variances).toArray(double[][]::new);
    return IntStream.range(0, size)
        .mapToObj(i -> HalfChains.of(across(means, i), across(variances, i), halves[0].count()))
        .mapToDouble(own -> own.rhat(NEGLIGIBLE_DIFFERENCE))
        .toArray();
  }

  private static double[] across(double[][] byHalf, int value) {
    return Arrays.stream(byHalf).mapToDouble(own -> own[value]).toArray();
  }
}
