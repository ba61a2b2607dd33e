package spatlatent.partitions;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import spatlatent.graph.AreaGraph;
import spatlatent.math.Rng;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;

/**
 * Each move on connected clusters alone, against every way to cut every spanning tree of eight
 * areas.
 */
class RegionMovesTest {
  private static final int AREAS = 8;
  private static final double RATIO = 0.7;
  private static final int BATCHES = 100;
  private static final int BATCH_LENGTH = 400;

  /** With 36 statistics and 100 batches, a false alarm comes once in 10,000 tests. */
  private static final double MOST_STANDARD_ERRORS = 5;

  /** Subtree moves keep the number of clusters, and are compared given that it is this. */
  private static final int FIXED_CLUSTERS = 3;

  private static final int[][] CONNECTED = {
    {0, 0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6}, {1, 2, 2, 3, 3, 4, 4, 5, 6, 6, 7, 7}
  };

  /** Six areas and a detached pair. Subtree moves keep that pair whole. */
  private static final int[][] IN_PIECES = {
    {0, 0, 1, 1, 2, 2, 3, 3, 4, 6}, {1, 2, 2, 3, 3, 4, 4, 5, 5, 7}
  };

  private static final double[] OUTCOMES = {-1.5, -0.4, -1, 0.8, 1.6, 0.2, -0.9, 1.1};

  enum Move {
    CUT_SWEEP,
    BIRTH_OR_DEATH,
    SUBTREES
  }

  /** Unit errors about a standard normal mean for each cluster. */
  private static double logEvidence(double count, double sum) {
    return 0.5 * (sum * sum / (1 + count) - Math.log(1 + count));
  }

  private static final class Means extends ClusterScore implements SiteSums {
    Means(Partition partition) {
      super(partition);
    }

    @Override
    protected double evaluate(int cluster) {
      return logEvidence(partition.size(cluster), sum(cluster));
    }

    @Override
    protected double evaluateWith(int site, int cluster) {
      return logEvidence(partition.size(cluster) + 1, sum(cluster) + OUTCOMES[site]);
    }

    private double sum(int cluster) {
      return Arrays.stream(partition.copyOfMembers(cluster))
          .mapToDouble(site -> OUTCOMES[site])
          .sum();
    }

    @Override
    public int length() {
      return 2;
    }

    @Override
    public void write(int site, double[] out, int at) {
      out[at] = 1;
      out[at + 1] = OUTCOMES[site];
    }

    @Override
    public double logScore(double[] sums, int at) {
      return logEvidence(sums[at], sums[at + 1]);
    }
  }

  @ParameterizedTest
  @EnumSource(Move.class)
  void givesThePriorAndThePosterior(Move move) {
    for (int[][] edges : List.of(CONNECTED, IN_PIECES)) {
      for (boolean posterior : new boolean[] {false, true}) {
        double error =
            largestError(sample(move, edges, posterior), enumerate(move, edges, posterior));
        assertTrue(error < MOST_STANDARD_ERRORS, error + " standard errors");
      }
    }
    assertTrue(
        largestError(sample(move, CONNECTED, false), enumerate(move, CONNECTED, true))
            > MOST_STANDARD_ERRORS);
  }

  /** Returns the pieces that some edges, given as bits, make of the areas. */
  private static AreaGraph graph(int[][] edges, int chosen) {
    int[] kept = IntStream.range(0, edges[0].length).filter(e -> (chosen >> e & 1) == 1).toArray();
    return new AreaGraph(
        AREAS,
        Arrays.stream(kept).map(e -> edges[0][e]).toArray(),
        Arrays.stream(kept).map(e -> edges[1][e]).toArray(),
        new double[kept.length]);
  }

  private static double[] enumerate(Move move, int[][] edges, boolean posterior) {
    int pieces = graph(edges, -1).pieces();
    int[] trees =
        IntStream.range(0, 1 << edges[0].length)
            .filter(
                tree ->
                    Integer.bitCount(tree) == AREAS - pieces
                        && graph(edges, tree).pieces() == pieces)
            .toArray();
    double[] exact = new double[AREAS * (AREAS + 1) / 2];
    double total = 0;
    for (int uncut = 0; uncut < 1 << edges[0].length; uncut++) {
      int forest = uncut;
      long containing = Arrays.stream(trees).filter(tree -> (tree & forest) == forest).count();
      int cuts = AREAS - pieces - Integer.bitCount(forest);
      if (containing > 0
          && (move != Move.SUBTREES
              || cuts + pieces == FIXED_CLUSTERS
                  && (pieces == 1 || (forest >> (edges[0].length - 1)) == 1))) {
        AreaGraph regions = graph(edges, forest);
        double weight =
            containing
                * Math.pow(RATIO, cuts)
                / CombinatoricsUtils.binomialCoefficient(AREAS - pieces, cuts)
                * (posterior ? evidence(regions) : 1);
        Vectors.addScaled(
            weight, statistics(regions::pieceOf, regions.pieces()), exact, exact.length);
        total += weight;
      }
    }
    Vectors.scale(1 / total, exact, exact, exact.length);
    return exact;
  }

  private static double evidence(AreaGraph regions) {
    double[] means = regions.pieceMeans(OUTCOMES);
    return Math.exp(
        IntStream.range(0, means.length)
            .mapToDouble(r -> logEvidence(regions.pieceSize(r), regions.pieceSize(r) * means[r]))
            .sum());
  }

  private static RunningMoments sample(Move move, int[][] edges, boolean posterior) {
    var rng = new Rng(1, 0);
    var partition = new Partition(AREAS, AREAS + 1);
    var means = new Means(partition);
    var clustering =
        new Clustering(
            partition,
            ClusterScore.flat(partition),
            posterior ? means : ClusterScore.flat(partition));
    IntStream.range(0, AREAS).forEach(site -> clustering.add(site, site / 3));
    var forest = new SpanningForest(graph(edges, -1), partition);
    var cuts = new CutMoves(clustering, forest, RegionMinimum.none(clustering.partition()), RATIO);
    var subtrees = new SubtreeMoves(clustering, forest, RegionMinimum.none(clustering.partition()));
    Runnable step =
        switch (move) {
          case CUT_SWEEP -> () -> cuts.sweep(posterior ? means : SiteSums.NONE, rng);
          case BIRTH_OR_DEATH -> () -> IntStream.range(0, 4).forEach(i -> cuts.birthOrDeath(rng));
          case SUBTREES -> () -> subtrees.sweep(rng);
        };
    var moments = new RunningMoments();
    for (int batch = 0; batch < BATCHES; batch++) {
      double[] sums = new double[AREAS * (AREAS + 1) / 2];
      for (int i = 0; i < BATCH_LENGTH; i++) {
        forest.draw(rng);
        step.run();
        Vectors.addScaled(
            1.0 / BATCH_LENGTH, statistics(partition::label, partition.count()), sums, sums.length);
      }
      moments.observe(sums);
    }
    return moments;
  }

  /** Whether each pair shares a cluster, and whether the number of clusters is each value. */
  private static double[] statistics(IntUnaryOperator label, int count) {
    double[] values = new double[AREAS * (AREAS + 1) / 2];
    values[count - 1] = 1;
    for (int a = 0, next = AREAS; a < AREAS; a++) {
      for (int b = 0; b < a; b++) {
        values[next++] = label.applyAsInt(a) == label.applyAsInt(b) ? 1 : 0;
      }
    }
    return values;
  }

  private static double largestError(RunningMoments batches, double[] exact) {
    double[] variances = batches.variances();
    return IntStream.range(0, exact.length)
        .mapToDouble(
            i ->
                Math.abs(batches.means()[i] - exact[i])
                    / Math.sqrt(
                        Math.max(variances[i], (exact[i] * (1 - exact[i]) + 1e-4) / BATCH_LENGTH)
                            / BATCHES))
        .max()
        .orElseThrow();
  }
}
