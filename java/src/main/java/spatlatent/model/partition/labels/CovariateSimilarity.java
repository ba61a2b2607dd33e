package spatlatent.model.partition.labels;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Partition;

/**
 * The marginal likelihood of a cluster's covariates, by which a cohesion is multiplied: Muller,
 * Quintana and Rosner (2011), "A product partition model with regression on covariates", Journal of
 * Computational and Graphical Statistics 20. A standardised number is normal about a cluster's own
 * mean, and a factor has Dirichlet shares. A double dipper uses them twice, as it does the sites.
 */
final class CovariateSimilarity extends ClusterScore {
  /** A standardised number's variance within a cluster, where that of the cluster's mean is 1. */
  private static final double WITHIN_VARIANCE = 0.5;

  /** The Dirichlet's parameter for each level, which favours clusters of one level. */
  private static final double LEVEL_WEIGHT = 0.5;

  /**
   * What all chains share.
   *
   * @param features by location: the numbers, and then an indicator for each level of each factor
   * @param levelTerms by a level's count, its log score
   * @param sizeTerms by a cluster's size, the log of what depends on that alone
   * @param sumWeights by size, what multiplies the square of a number's sum
   */
  record Tables(
      double[][] features,
      int numbers,
      double[] levelTerms,
      double[] sizeTerms,
      double[] sumWeights) {

    /** Reads the locations' "covariates", of which the last are factors of so many "levels". */
    static Tables from(NamedArrays constants, int locations, int sites, boolean doubleDip) {
      Table table = constants.table("covariates", locations);
      int[] levels = constants.has("levels") ? constants.integers("levels") : new int[0];
      int numbers = table.columns() - Arrays.stream(levels).sum();
      // Each term is that of the values once, or else of them twice less once.
      UnaryOperator<DoubleUnaryOperator> dipped =
          once -> doubleDip ? n -> once.applyAsDouble(2 * n) - once.applyAsDouble(n) : once;
      Function<DoubleUnaryOperator, double[]> bySize =
          once ->
              IntStream.range(0, sites + 2)
                  .mapToDouble(dipped.apply(once)::applyAsDouble)
                  .toArray();
      double[] sumWeights =
          bySize.apply(n -> n * n / (2 * WITHIN_VARIANCE * (WITHIN_VARIANCE + n)));
      Arrays.setAll(sumWeights, n -> n == 0 ? 0 : sumWeights[n] / ((double) n * n));
      return new Tables(
          IntStream.range(0, locations).mapToObj(table::row).toArray(double[][]::new),
          numbers,
          bySize.apply(n -> logRising(LEVEL_WEIGHT, n)),
          bySize.apply(
              n ->
                  -0.5 * numbers * Math.log1p(n / WITHIN_VARIANCE)
                      - Arrays.stream(levels)
                          .mapToDouble(l -> logRising(l * LEVEL_WEIGHT, n))
                          .sum()),
          sumWeights);
    }

    private static double logRising(double first, double count) {
      return LogGamma.value(first + count) - LogGamma.value(first);
    }
  }

  private final Tables tables;
  private final int width;
  private final double[] sums;
  private final int[] sizes;

  CovariateSimilarity(Partition partition, Tables tables) {
    super(partition);
    this.tables = tables;
    width = tables.features[0].length;
    sizes = new int[partition.capacity() + DRAFTS];
    sums = new double[width * sizes.length];
  }

  /** Scores a cluster with a multiple of some more sums, which begin at a place in an array. */
  private double score(int cluster, int size, int multiple, double[] more, int from) {
    double sum = tables.sizeTerms[size];
    for (int i = 0; i < width; i++) {
      double total = sums[width * cluster + i] + multiple * more[from + i];
      sum +=
          i < tables.numbers
              ? tables.sumWeights[size] * total * total
              : tables.levelTerms[(int) total];
    }
    return sum;
  }

  @Override
  protected double evaluate(int cluster) {
    return score(cluster, sizes[cluster], 0, sums, 0);
  }

  @Override
  protected double evaluateWith(int site, int cluster) {
    if (cluster < partition.capacity() && partition.size(cluster) == 0) {
      clear(cluster);
    }
    return score(cluster, sizes[cluster] + 1, 1, tables.features[site], 0);
  }

  @Override
  protected void evaluateWithEach(int site, int[] clusters, int count, double[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = evaluateWith(site, clusters[i]);
    }
  }

  @Override
  protected double evaluateMerged(int kept, int absorbed) {
    return score(kept, sizes[kept] + sizes[absorbed], 1, sums, width * absorbed);
  }

  @Override
  protected double evaluateWithout(int site, int cluster) {
    return score(cluster, sizes[cluster] - 1, -1, tables.features[site], 0);
  }

  @Override
  protected void clear(int cluster) {
    sizes[cluster] = 0;
    Arrays.fill(sums, width * cluster, width * (cluster + 1), 0);
  }

  @Override
  protected void include(int site, int cluster) {
    add(1, site, cluster);
  }

  @Override
  protected void exclude(int site, int cluster) {
    add(-1, site, cluster);
  }

  private void add(int sign, int site, int cluster) {
    sizes[cluster] += sign;
    for (int i = 0; i < width; i++) {
      sums[width * cluster + i] += sign * tables.features[site][i];
    }
  }
}
